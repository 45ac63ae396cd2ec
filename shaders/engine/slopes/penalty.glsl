// What a pixel pays for an error that can be seen, so that a few ruined pixels don't hide in a good mean.

// In ΔE00. The penalty grows with the square of the error from UNSEEN to RUINED, and then in proportion.
const float UNSEEN = 1.0, GLARING = 5.0, RUINED = 11.0;
const float STEEPNESS = 6.0;

float penalty_slope(float error) {
    return STEEPNESS * (clamp(error, UNSEEN, RUINED) - UNSEEN);
}
