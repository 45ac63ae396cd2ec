# Prior art (C.-H. Chen, chapter 3): three black fields squeeze the colours into half the frame.
summary: rgb followed by three black fields
fields: R G B K K K
