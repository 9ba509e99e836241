<script lang="ts">
  const SITES = [
    { x: 95, y: 78, rows: 4 },
    { x: 395, y: 68, rows: 3 },
    { x: 420, y: 322, rows: 5 },
    { x: 78, y: 335, rows: 3 },
  ];
  const LINKS = [
    [0, 1],
    [1, 2],
    [2, 3],
    [3, 0],
  ].map((ends) => ends.map((site) => SITES[site]));
  const COEFFICIENTS = [52, -30, 0, 34, 0, -14];
  const cellWidth = (site: number, row: number, cell: number): number =>
    12 + ((site * 7 + row * 5 + cell * 11) % 13);
</script>

<svg
  viewBox="0 0 500 410"
  role="img"
  aria-label="Four linked tabs, each with its own rows, round one shared model"
>
  {#each LINKS as [from, to], link (link)}
    <line class="link" x1={from.x} y1={from.y} x2={to.x} y2={to.y} />
    <line class="flow" x1={from.x} y1={from.y} x2={to.x} y2={to.y} />
  {/each}
  {#each SITES as { x, y, rows }, site (site)}
    {@const height = 36 + 15 * rows}
    <g transform="translate({x - 66} {y - height / 2})" fill="var(--chart-{[1, 2, 3, 5][site]})">
      <rect class="tab" width="132" {height} rx="11" />
      <circle cx="17" cy="15" r="4.5" />
      <rect class="title" x="28" y="12.5" width="42" height="5" rx="2.5" />
      {#each { length: rows }, row}
        {#each { length: 4 }, cell}
          <rect
            x={12 + 28 * cell}
            y={32 + 15 * row}
            width={cellWidth(site, row, cell)}
            height="6"
            rx="3"
            opacity="0.5"
          />
        {/each}
      {/each}
    </g>
  {/each}
  <g transform="translate(246 200)">
    <circle class="model" r="84" />
    <line class="link" x1="-6" y1="-52" x2="-6" y2="52" />
    {#each COEFFICIENTS as size, term (term)}
      <rect
        class="bar"
        x={Math.min(0, size) - 6 - (size ? 0 : 2)}
        y={17 * term - 47}
        width={Math.abs(size) || 4}
        height="9"
        rx="2"
      />
    {/each}
  </g>
</svg>

<style>
  svg {
    width: 100%;
    max-width: 32rem;
    margin-inline: auto;
  }
  .link {
    stroke: var(--outline);
    stroke-opacity: 0.6;
    stroke-width: 1.5;
  }
  .flow {
    stroke: var(--accent);
    stroke-width: 7;
    stroke-linecap: round;
    stroke-dasharray: 0 70;
    animation: flow 2.2s ease-in-out 2;
  }
  @keyframes flow {
    to {
      stroke-dashoffset: -140;
    }
  }
  .tab {
    fill: var(--surface);
    stroke: var(--rule);
    stroke-width: 1.5;
  }
  .title {
    fill: var(--rule);
  }
  .model {
    fill: var(--accent-wash);
  }
  .bar {
    fill: var(--accent);
  }
</style>
