# rgbd solved through the display's colour model, with each field dimmed globally (Y.-L. Chen, 4.1.2).
summary: rgbd through the display's colour model
extends: rgbd
compensation: colour
dimming: peak
