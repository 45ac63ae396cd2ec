# rgbd solved through the display's colour model (Y.-L. Chen, chapter 4).
summary: rgbd through the display's colour model
extends: rgbd
compensation: colour
