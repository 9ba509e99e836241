// AssemblyScript, compiled to WebAssembly by scripts/build-kernels.mjs. Every `usize` is an address or a length
// in bytes. A matrix has an even number of float64 columns and its rows come in fours; the padding is 0.
export { gradient, multiply, multiplyTransposed } from './products';
export { addPanel, packPanel } from './gram';
