# Prosody Studio's buttons, for a Sound with or without its TextGrid.
Add action command: "Sound", 1, "TextGrid", 1, "", 0, "Annotate prosody", "", 0, "annotate.praat"
Add action command: "Sound", 1, "TextGrid", 1, "", 0, "Open in Prosody Studio", "", 0, "open.praat"
Add action command: "Sound", 1, "", 0, "", 0, "Annotate prosody", "", 0, "annotate.praat"
Add action command: "Sound", 1, "", 0, "", 0, "Open in Prosody Studio", "", 0, "open.praat"
