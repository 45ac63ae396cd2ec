# Ours. Each field is drawn where an eye that follows the picture will be when it flashes, and the levels
# travel with the picture. An eye that doesn't follow gets the fringes instead, and optimal keeps those small.
summary: optimal, with each field drawn ahead along the motion
extends: optimal
motion: true
