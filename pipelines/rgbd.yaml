# The dominant-colour field (C.-H. Chen, chapter 4). Each frame the GPU scores 8 candidate colours for D
# by the break-up they would cause, and the controller narrows in on the best over the next frames.
summary: a D field whose colour a feedback search finds
fields: D R G B
controller: feedback
search: feedback   # or exhaustive: all 512 colours, every frame
