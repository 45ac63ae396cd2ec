# D-FSC (Chu 2010). Each pixel votes for its smallest channel, and the fourth field leaves the winner
# out: red gives C, green M, blue Y. Without a clear winner it is white. Votes decide the next frame.
summary: a W, C, M or Y field, chosen by the pixels' votes
fields: R G B D
controller: vote
pattern: auto   # or W, C, M, Y
margin: 0.5     # a vote needs a channel this share below the next, in linear light
share: 0.5      # the winner needs this share of the pixels that aren't black
