# To change these, put the keys you want in ~/.config/fieldlight/defaults.yaml.
pipeline: rgbd
display: ideal
# The player's keys 1 to 9, and the order of Tab.
hotkey_pipelines: [rgb, rgbw, rgbcy, dfsc, dfsc-4x4, rgbd]
# What `compare` ranks without -p.
compared_pipelines: [rgb, rgbw, rgbcy, dfsc, dfsc-4x4, rgbd]
volume: 100
