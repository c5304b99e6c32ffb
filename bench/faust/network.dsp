// The network of the preset bool-osc0. Feedback in Faust takes one sample, as the gates of boolnet do.
flip = xor(1);
gates(p1, p2, p3, p4) = flip(p1 & p2), flip(p2 | p3), flip(p3 xor p4), flip(p4 & p1);
process = (gates : @(1201), @(331), @(877), @(1553)) ~ (_, _, _, _) : _, !, !, !;
