import { mix } from '#shared/graph/weights.ts';
import type { Stepper } from '#shared/optim/methods/method.ts';

/** One round of a whole network in one place, with no links: for tuning steps and for checking the methods. */
export function playRound(steppers: readonly Stepper[], neighbours: readonly number[][]): void {
  const messages = steppers.map((stepper) => stepper.message().slice());
  steppers.forEach((stepper, k) => {
    const received = neighbours[k].map((s) => messages[s]);
    stepper.advance(mix(messages[k], received, stepper.weights));
  });
}
