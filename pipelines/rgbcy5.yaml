# Prior art (C.-H. Chen, chapter 3): two mixed fields. Cyan takes what it can first, then yellow.
summary: a cyan and a yellow field after R, G and B
fields: R G B C Y
