# Handing the selected objects to Prosody Studio through a folder. The objects are only read.

procedure handOver
    # Praat 7 lets a script save files and run programs only once the user trusts it.
    if praatVersion >= 7000
        if not askForTrust ()
            exitScript: "Prosody Studio needs your trust to save a copy of the selection and analyse it."
        endif
    endif
    python$ = readFile$ ("python.txt")
    if not fileReadable (python$)
        exitScript: "Prosody Studio has moved. Run: prosody-studio praat-plugin install"
    endif
    .objects# = selected# ()
    .sound = selected ("Sound")
    name$ = selected$ ("Sound")
    .grid = if numberOfSelected ("TextGrid") then selected ("TextGrid") else 0 fi
    folder$ = temporaryDirectory$ + "/prosody-studio-" + string$ (randomInteger (1, 1e12))
    createDirectory: folder$
    selectObject: .sound
    # A WAV file starts at zero, and an extracted part of a Sound may not.
    offset = Get start time
    nowarn Save as 32-bit WAV file: folder$ + "/in.wav"
    if .grid
        selectObject: .grid
        .copy = Copy: "copy"
        Shift times by: -offset
        Save as text file: folder$ + "/in.TextGrid"
        removeObject: .copy
    endif
    selectObject: .objects#
endproc

procedure tidyUp
    deleteFile: folder$ + "/in.wav"
    deleteFile: folder$ + "/in.TextGrid"
    deleteFile: folder$ + "/out.TextGrid"
    deleteFile: folder$ + "/out.PitchTier"
    deleteFile: folder$ + "/report.txt"
    deleteFile: folder$
endproc
