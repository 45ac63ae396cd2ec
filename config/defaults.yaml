# To change these, put the keys you want in ~/.config/fieldlight/defaults.yaml.
pipeline: rgbd
display: ideal
# The player's keys 1 to 8 and b, and the order of Tab.
hotkey_pipelines: [rgb, rgbw, rgbcy, dfsc, dfsc-4x4, rgbd, stencil, optimal, optimal-global]
# What `compare` ranks without -p.
compared_pipelines: [rgb, rgbw, rgbcy, dfsc, dfsc-4x4, rgbd, redim-4x4, stencil, stencil-180,
                     optimal, optimal-180, optimal-global, optimal-global-180]
volume: 100
