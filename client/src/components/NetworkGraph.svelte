<script lang="ts">
  import { graphOf } from '#shared/graph/graph.ts';
  import { nameOffset, nameSides, spreadOut, steadyLayout, weightSpots } from './graph-layout.ts';
  import type { GraphEdge, GraphNode } from './graph-parts.ts';

  interface Props {
    nodes: GraphNode[];
    edges: GraphEdge[];
    /** The accessible name. */
    label: string;
    /** Any CSS length. */
    height?: string;
    /** Whether messages are travelling. */
    flowing?: boolean;
    onnode?: (node: number) => void;
    onedge?: (a: number, b: number) => void;
  }
  const { nodes, edges, label, height = '20rem', flowing = false, onnode, onedge }: Props = $props();

  const MOST_WEIGHTS = 12;
  const MOST_FLOWS = 60;
  const place = steadyLayout();
  let [width, tall] = $state([0, 0]);

  const points = $derived(
    place(
      graphOf(
        nodes.length,
        edges.map(({ a, b }) => [a, b]),
      ),
    ),
  );
  const scale = $derived(Math.max(1, Math.min(width, tall) / 380));
  const count = $derived(nodes.length);
  /** A pair lies on a line, so it needs no height. */
  const span = $derived(count === 2 ? width : Math.min(width, tall));
  const radius = $derived(Math.max(3.5, Math.min(16 * scale, span / (count * 0.4 + 15))));
  const textSize = $derived(12 * scale);
  const named = $derived(count <= Math.min(width, tall * 1.5) / (26 * scale));
  const placed = $derived.by(() => {
    const high = Math.max(0, tall / 2 - radius - (named ? 24 * scale : 8));
    const widest = Math.max(0, width / 2 - (named ? 52 * scale : radius + 8));
    const wide = Math.min(widest, count === 2 ? 100 * scale : high * (count > 6 ? 1.9 : 1.3));
    // Half of each node's share of the area, if that is more than it needs for its ring.
    const gap = Math.max(3 * radius, Math.sqrt((2 * wide * high) / count));
    return spreadOut(points, wide, high, count > 6 ? gap : 3 * radius);
  });
  const at = $derived(placed.map(({ x, y }) => ({ x: width / 2 + x, y: tall / 2 + y })));
  const names = $derived(nodes.map(({ label }) => shorten(label)));
  const sides = $derived(named ? nameSides(placed, names, radius, textSize) : []);
  const spots = $derived(
    edges.length <= MOST_WEIGHTS ? weightSpots(placed, edges, names, radius, textSize) : [],
  );

  function shorten(text: string): string {
    return text.length > 16 ? `${text.slice(0, 15)}…` : text;
  }

  function pressable(name: string, press: () => void) {
    const onkeydown = (event: KeyboardEvent) => {
      if (event.key !== 'Enter' && event.key !== ' ') return;
      event.preventDefault();
      press();
    };
    return { role: 'button', tabindex: 0, 'aria-label': name, onclick: press, onkeydown };
  }
</script>

<div bind:clientWidth={width} bind:clientHeight={tall} style:height style:--scale={scale}>
  <svg role={onnode || onedge ? 'group' : 'img'} aria-label={label} class:crowded={edges.length > MOST_FLOWS}>
    {#if width > 0}
      {#each edges as { a, b, weight, state = 'open', detail } (`${a}-${b}`)}
        {@const ends = { x1: at[a].x, y1: at[a].y, x2: at[b].x, y2: at[b].y }}
        {@const name = `Link from ${nodes[a].label} to ${nodes[b].label}`}
        <g>
          <title>{[name, weight && `weight ${weight.toFixed(3)}`, detail].filter(Boolean).join(', ')}</title>
          <g class="edge {state}" {...onedge && pressable(name, () => onedge(a, b))}>
            <line {...ends} class="reach" />
            <line {...ends} stroke-width={scale * (0.8 + 3 * (weight ?? 0.2))} />
            {#if flowing && edges.length <= MOST_FLOWS && (state === 'open' || state === 'relayed')}
              <line {...ends} class="flow" />
            {/if}
          </g>
        </g>
      {/each}
      {#each spots as spot, edge (edge)}
        {#if spot}
          <text class="weight" x={width / 2 + spot.x} y={tall / 2 + spot.y}>
            {edges[edge].weight?.toFixed(2)}
          </text>
        {/if}
      {/each}
      {#each nodes as { label, colour, hollow, marked, detail, score }, node (node)}
        <g>
          <title>{detail ? `${label}: ${detail}` : label}</title>
          <g
            class="node"
            style:translate="{at[node].x}px {at[node].y}px"
            style:color={colour ?? 'var(--chart-1)'}
            {...onnode && { ...pressable(label, () => onnode(node)), 'aria-pressed': Boolean(marked) }}
          >
            <circle class="halo" class:marked r={radius + Math.min(5, radius / 2) * scale} />
            <circle class="dot" class:hollow={hollow || score !== undefined} r={radius} />
            {#if score !== undefined && !hollow}
              <circle class="dot" r={radius} fill-opacity={0.6 * (score / 100) ** 2} />
              {#if radius > 10}<text class="score" style:font-size="{0.85 * radius}px">{score}</text>{/if}
            {/if}
            {#if sides[node]}
              <text y={sides[node] * nameOffset(radius, textSize)}>{names[node]}</text>
            {/if}
          </g>
        </g>
      {/each}
    {/if}
  </svg>
</div>

<style>
  svg {
    display: block;
    width: 100%;
    height: 100%;
    overflow: visible;
  }
  [role='button'] {
    cursor: pointer;
    outline: none;
  }
  .edge {
    stroke: var(--outline);
    stroke-linecap: round;
    stroke-opacity: 0.6;
  }
  .crowded .edge {
    stroke-opacity: 0.35;
  }
  .planned,
  .connecting,
  .broken {
    stroke-dasharray: 2 7;
  }
  .relayed {
    stroke: var(--chart-4);
  }
  .broken {
    stroke: var(--bad);
  }
  .edge:is([role]:hover, :focus-visible) {
    stroke: var(--chart-2);
    stroke-opacity: 1;
  }
  .reach {
    stroke: transparent;
    stroke-width: 10;
  }
  .flow {
    stroke: var(--chart-1);
    stroke-width: calc(5px * var(--scale));
    stroke-opacity: 1;
    stroke-dasharray: 0 64;
    /* In steps: every repaint is time taken from the rounds. */
    animation: flow 1.2s steps(16) infinite;
  }
  @keyframes flow {
    to {
      stroke-dashoffset: 64;
    }
  }
  .dot {
    fill: currentColor;
    stroke: currentColor;
    stroke-width: 2;
  }
  .hollow {
    fill: var(--surface);
  }
  .halo {
    fill: none;
  }
  .marked {
    fill: var(--surface);
    stroke: currentColor;
    stroke-width: 1.5;
  }
  .node:is([role]:hover, :focus-visible) .halo {
    stroke: var(--ink);
    stroke-width: 2;
  }
  text {
    fill: var(--ink);
    stroke: var(--surface);
    stroke-width: 5;
    stroke-linejoin: round;
    paint-order: stroke;
    font-size: calc(12px * var(--scale));
    font-weight: 500;
    text-anchor: middle;
    dominant-baseline: central;
    pointer-events: none;
  }
  .score {
    stroke: none;
    font-weight: 600;
  }
  .weight {
    fill: var(--soft);
    stroke-width: 9;
    font-size: calc(11px * var(--scale));
    font-weight: 400;
  }
</style>
