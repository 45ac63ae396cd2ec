# RGBC/Y (C.-H. Chen, chapter 3). The fourth field is yellow if more pixels have r >= g than have
# b >= g, and cyan otherwise. The count of one frame decides the next.
summary: a cyan or yellow field, chosen frame by frame
fields: R G B D
controller: cyan-or-yellow
