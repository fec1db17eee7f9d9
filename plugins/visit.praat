# Run by "Open in Praat", from a folder that holds the recording's TextGrid as it stands.
# Praat 7 lets a script save files and run programs only once the user trusts it.
if praatVersion >= 7000
    if not askForTrust ()
        exitScript: "Prosody Studio needs your trust to save your edits and send them back."
    endif
endif
grid = Read from file: "shared.TextGrid"
# Edits are told from what Praat read, which may be less than it was given.
Save as text file: "baseline.TextGrid"
name$ = readFile$ ("name.txt")
Rename: name$
audio$ = readFile$ ("audio.txt")
if audio$ <> ""
    sound = Open long sound file: audio$
    selectObject: grid, sound
endif
View & Edit
times$ = readFile$ ("times.txt")
editor: grid
    Zoom: extractNumber (times$, "from"), extractNumber (times$, "to")
    Select: extractNumber (times$, "start"), extractNumber (times$, "end")
endeditor
repeat
    beginPause: "Prosody Studio"
        comment: "Edit the TextGrid, then send your changes back."
    answer = endPause: "Send back", "Send back and quit", 1
    selectObject: grid
    Save as text file: "shared.TextGrid"
until answer = 2
Quit
