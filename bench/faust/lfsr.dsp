// The register of the preset lfsr: 12 bits, the mask 0x8A3, and the state 1.
// Faust has no parity of its own, so it borrows the compiler's.
parity = ffunction(int __builtin_parity(int), <cstdint>, "");
// The state 1 steps to 3. Putting that in beside the parity keeps it out of the slowest path.
start = 3 * (1 - 1');
step(register) = (((register << 1) & 4095) | start) xor parity(register & 2211);
process = step ~ _;
