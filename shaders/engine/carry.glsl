// What a slow LC still shows of earlier fields when the backlight flashes. Later rows have had less time.

uniform float carry_history[FIELDS];  // the LC's state before a field, from that field and each before it
uniform float first_row_unsettled;    // the share of that state which the first row of a strip still shows
uniform float unsettled_growth;       // the logarithm of the last row's share over the first's
uniform float strips_per_row;

// The share of field f - `back` in what field f shows. `row` has its centres at halves.
float carry_in_row(int back, float row) {
    float unsettled = first_row_unsettled * exp(unsettled_growth * fract(row * strips_per_row));
    return mix(back == 0 ? 1.0 : 0.0, carry_history[back], unsettled);
}
