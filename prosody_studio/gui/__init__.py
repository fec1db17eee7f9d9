"""The window. Only this package imports Qt."""

import os

os.environ["PYQTGRAPH_QT_LIB"] = "PySide6"
