// Loads the hex vectors, rebuilds each pixel's light from its fields, and holds that to the input. In their folder:
//
//     iverilog -g2012 -I . -o bench PATH/TO/vectors_bench.v && vvp bench
//
// To test a design, feed it `pixels` and put its codes in the place of `lc`.
module vectors_bench;
    `include "parameters.vh"
    localparam PIXELS = FRAMES * HEIGHT * WIDTH;
    localparam PLANES = FILTERED ? 3 : FIELDS;
    localparam CODES = 1 << LC_BITS;
    localparam longint WHITE = 65535, TOP_LEVEL = (1 << LED_BITS) - 1;

    reg [23:0] pixels[0:PIXELS-1];
    reg [LC_BITS-1:0] lc[0:PLANES*PIXELS-1];
    reg [LED_BITS-1:0] leds[0:FRAMES*FIELDS*ZONE_ROWS*ZONE_COLUMNS*4-1];
    reg [63:0] spread[0:HAS_SPREAD*FIELDS*PIXELS];
    reg [15:0] decode[0:255];
    reg [15:0] tone[0:(FILTERED ? 3 : 1)*CODES-1];

    // An LED's level at a pixel, with full at WHITE. Without a spread it is that of the zone under the pixel's centre.
    function automatic [63:0] level(input integer pixel, input integer field, input integer led);
        integer row, column, zone;
        begin
            row = (2 * (pixel / WIDTH % HEIGHT) + 1) * ZONE_ROWS / (2 * HEIGHT);
            column = (2 * (pixel % WIDTH) + 1) * ZONE_COLUMNS / (2 * WIDTH);
            zone = ((pixel / (HEIGHT * WIDTH) * FIELDS + field) * ZONE_ROWS + row) * ZONE_COLUMNS + column;
            if (HAS_SPREAD) level = spread[field*PIXELS+pixel][16*(3-led)+:16];
            else level = (leds[4*zone+led] * WHITE + TOP_LEVEL / 2) / TOP_LEVEL;
        end
    endfunction

    function automatic [63:0] miss(input integer pixel, input integer channel);
        reg [63:0] light, wanted, open;
        begin
            light = 0;
            for (integer field = 0; field < FIELDS; field++) begin
                open = FILTERED ? tone[channel*CODES+lc[channel*PIXELS+pixel]] : tone[lc[field*PIXELS+pixel]];
                light += open * (level(pixel, field, channel) + level(pixel, field, 3));
            end
            light = light / WHITE;
            wanted = decode[pixels[pixel][8*(2-channel)+:8]];
            miss = light > wanted ? light - wanted : wanted - light;
        end
    endfunction

    integer beyond = 0;
    reg is_within;

    initial begin
        $readmemh("input.hex", pixels);
        $readmemh("leds.hex", leds);
        $readmemh("decode.hex", decode);
        $readmemh("tone.hex", tone);
        for (integer k = 0; k < PLANES; k++) $readmemh($sformatf("lc_%0d.hex", k), lc, k * PIXELS, (k + 1) * PIXELS - 1);
        for (integer k = 0; k < FIELDS * HAS_SPREAD; k++)
            $readmemh($sformatf("spread_%0d.hex", k), spread, k * PIXELS, (k + 1) * PIXELS - 1);

        for (integer pixel = 0; pixel < PIXELS; pixel++) begin
            is_within = miss(pixel, 0) <= TOLERANCE && miss(pixel, 1) <= TOLERANCE && miss(pixel, 2) <= TOLERANCE;
            if (is_within !== 1) beyond++;  // A word that wasn't loaded gives x.
        end
        $display("%0d of %0d pixels are beyond the tolerance; the manifest says %0d", beyond, PIXELS, PIXELS_BEYOND);
        if (beyond > PIXELS_BEYOND) $fatal(1, "FAIL");
        $display("PASS");
    end
endmodule
