<script lang="ts">
  import { clamp } from '#shared/optim/vectors.ts';
  import type { Point, Stroke } from './strokes.ts';

  let { strokes = $bindable() }: { strokes: Stroke[] } = $props();

  const [SIZE, KEY_STEP] = [100, 8];
  const MOVES: Record<string, Point> = {
    ArrowLeft: [-1, 0],
    ArrowRight: [1, 0],
    ArrowUp: [0, -1],
    ArrowDown: [0, 1],
  };
  let pen = $state.raw<Point>([SIZE / 2, SIZE / 5]);
  let isDown = $state(false);
  const id = $props.id();

  function moveTo(x: number, y: number) {
    pen = [clamp(x, 0, SIZE), clamp(y, 0, SIZE)];
    if (isDown) strokes = [...strokes.slice(0, -1), [...(strokes.at(-1) ?? []), pen]];
  }

  function press() {
    isDown = true;
    strokes = [...strokes, [pen]];
  }

  function follow({ currentTarget, clientX, clientY }: PointerEvent) {
    const { left, top, width } = (currentTarget as Element).getBoundingClientRect();
    moveTo((SIZE * (clientX - left)) / width, (SIZE * (clientY - top)) / width);
  }

  function onpointerdown(event: PointerEvent) {
    if (!event.isPrimary || event.button !== 0) return;
    (event.currentTarget as Element).setPointerCapture(event.pointerId);
    isDown = false;
    follow(event);
    press();
  }

  function onkeydown(event: KeyboardEvent) {
    const move = MOVES[event.key];
    if (!move && event.key !== ' ') return;
    event.preventDefault();
    if (move) moveTo(pen[0] + KEY_STEP * move[0], pen[1] + KEY_STEP * move[1]);
    else if (isDown) lift();
    else press();
  }

  const lift = () => (isDown = false);
</script>

<!-- svelte-ignore a11y_no_noninteractive_tabindex, a11y_no_noninteractive_element_interactions -->
<div
  role="application"
  aria-label="Drawing pad"
  aria-describedby={id}
  tabindex="0"
  {onpointerdown}
  onpointermove={(event) => isDown && event.isPrimary && event.buttons > 0 && follow(event)}
  onpointerup={lift}
  onpointercancel={lift}
  onblur={lift}
  {onkeydown}
>
  <svg viewBox="0 0 {SIZE} {SIZE}" aria-hidden="true">
    {#each strokes as stroke, index (index)}<polyline points={[stroke[0], ...stroke].join(' ')} />{/each}
    <circle cx={pen[0]} cy={pen[1]} r="5" class:isDown />
  </svg>
  {#if strokes.length === 0}<p class="soft invite" aria-hidden="true">Draw here</p>{/if}
  <p {id} class="soft keys">Arrow keys move the pen. Space lowers and lifts it.</p>
</div>

<style>
  div {
    position: relative;
    border: 1px solid var(--outline);
    border-radius: var(--radius-small);
    background: var(--sunken);
    cursor: crosshair;
    touch-action: none;
    user-select: none;
    -webkit-user-select: none;
  }
  svg {
    display: block;
    width: 100%;
    fill: none;
  }
  polyline {
    stroke: var(--ink);
    stroke-width: 7;
    stroke-linecap: round;
    stroke-linejoin: round;
  }
  circle {
    stroke: var(--accent);
  }
  .isDown {
    fill: var(--accent);
  }
  p {
    position: absolute;
    inset-inline: 0.4rem;
    text-align: center;
    pointer-events: none;
  }
  .invite {
    top: calc(50% - 0.75em);
  }
  .keys {
    bottom: 0.2rem;
    font-size: 0.7rem;
    line-height: 1.2;
  }
  div:not(:focus-visible) :is(circle, .keys) {
    display: none;
  }
</style>
