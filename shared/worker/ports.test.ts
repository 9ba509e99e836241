import { expect, test } from 'vitest';
import { portOn } from './ports.ts';

test('a line hears neither an earlier epoch’s messages nor the worker’s other ones', async () => {
  const { port1, port2 } = new MessageChannel();
  const first = new Promise((resolve) => portOn(port2, 1).listen(resolve));
  portOn(port1, 0).post('late');
  port1.postMessage({ id: 'a call', message: 'other' });
  portOn(port1, 1).post('own');
  expect(await first).toBe('own');
  port1.close();
});
