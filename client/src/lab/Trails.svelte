<script lang="ts">
  import type { Followed, Trails } from '#shared/lab/trails.ts';
  import { counted } from '#shared/wording.ts';

  const { title, trails, followed }: { title: string; trails: Trails; followed: Followed[] } = $props();

  /** The axis is never shorter, so that the first rounds are seen to grow along it. */
  const LEAST_EXCHANGES = 50;
  const end = $derived(Math.max(LEAST_EXCHANGES, trails.exchanges.at(-1) ?? 0));
  const xs = $derived(trails.exchanges.map((at) => (100 * Math.log1p(at)) / Math.log1p(end)));

  function drawing(label: string, points: number[][], goal: number) {
    const all = [0, goal, ...points.flat()];
    const [low, high] = [Math.min(...all), Math.max(...all)];
    const y = (value: number): string => (96 - (92 * (value - low)) / (high - low || 1)).toFixed(1);
    const lines = points[0].map((_, agent) =>
      points.map((values, i) => `${xs[i].toFixed(1)},${y(values[agent])}`).join(' '),
    );
    return { label, lines, goal: y(goal) };
  }

  function fromMean(values: number[]): number[] {
    const mean = values.reduce((sum, value) => sum + value) / values.length;
    return values.map((value) => value - mean);
  }

  const panels = $derived(
    followed.map(({ term, pooled }, index) => {
      const points = trails.values.map((point) => [...point[index]]);
      const drawings = [
        drawing(`Each agent’s coefficient of ${term}`, points, pooled),
        drawing(`How far the agents are apart on ${term}`, points.map(fromMean), 0),
      ];
      return { term, drawings };
    }),
  );
</script>

<figure class="stack tight">
  <div class="panels">
    {#each panels as { term, drawings }, index (index)}
      <div>
        <p class="small" title={term}>{term}</p>
        {#each drawings as { label, lines, goal } (label)}
          <svg viewBox="0 0 100 100" preserveAspectRatio="none" role="img" aria-label={label}>
            <line x2="100" y1={goal} y2={goal} />
            {#each lines as points, agent (agent)}
              <polyline {points} style:stroke="var(--chart-{(agent % 6) + 1})" />
            {/each}
          </svg>
        {/each}
      </div>
    {/each}
  </div>
  <figcaption class="soft small">
    <strong>{title}.</strong> Each line is an agent, over {counted(end, 'exchange')} on a log scale. Above, its
    coefficient heads for the dashed pooled fit. Below, magnified, is its distance from the agents’ mean: its own
    rows pull it away, and its neighbours pull it back.
  </figcaption>
</figure>

<style>
  .panels {
    display: grid;
    grid-auto-columns: minmax(0, 1fr);
    grid-auto-flow: column;
    gap: 0.6rem;
  }
  p {
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  svg {
    display: block;
    width: 100%;
    height: 5.5rem;
    border-bottom: 1px solid var(--rule);
    border-left: 1px solid var(--rule);
  }
  svg > * {
    fill: none;
    stroke-width: 1.25;
    vector-effect: non-scaling-stroke;
  }
  line {
    stroke: var(--soft);
    stroke-dasharray: 5 4;
  }
</style>
