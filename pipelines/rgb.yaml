# The baseline: each field carries one channel of the picture. It uses the least light of the
# undimmed methods, and breaks up the most.
summary: red, green and blue in turn
fields: R G B
