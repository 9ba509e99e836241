// Each chart is SVG markup for a model and a width in pixels, or undefined if the model has nothing to draw.
// Text keeps its size at any width, and all of it is escaped.
export { coefficientChart } from './coefficients.ts';
export { errorChart, pathChart } from './cross-validation.ts';
export { forestChart } from './forest.ts';
export { rocChart } from './roc.ts';
export { splineChart } from './spline.ts';
