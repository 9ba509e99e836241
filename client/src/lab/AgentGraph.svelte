<script lang="ts">
  import type { Edge, Graph } from '#shared/graph/graph.ts';
  import { metropolisMatrix } from '#shared/graph/weights.ts';
  import { figure } from '#shared/model/format.ts';
  import NetworkGraph from '../components/NetworkGraph.svelte';

  interface Props {
    graph: Graph;
    /** By agent. */
    errors?: number[];
    flowing: boolean;
    ontoggle: (edge: Edge) => void;
  }
  const { graph, errors, flowing, ontoggle }: Props = $props();

  /** The decades of error that the colours span. */
  const DECADES = 12;
  const SCALE = 'var(--chart-2), var(--chart-5), var(--chart-1), var(--chart-3)';
  let chosen = $state<number>();

  function colourOf(error: number): string {
    const stops = SCALE.split(', ');
    const at = Math.min(0.999, Math.max(0, -Math.log10(error) / DECADES)) * (stops.length - 1);
    return `color-mix(in oklab, ${stops[Math.floor(at)]}, ${stops[Math.floor(at) + 1]} ${Math.round(100 * (at % 1))}%)`;
  }

  const nodes = $derived(
    Array.from({ length: graph.size }, (_, agent) => {
      const error = errors?.[agent];
      const look =
        error === undefined
          ? { hollow: true }
          : { colour: colourOf(error), detail: `error ${figure(error, 2)}` };
      return { label: String(agent + 1), marked: agent === chosen, ...look };
    }),
  );
  const edges = $derived.by(() => {
    const weights = metropolisMatrix(graph);
    return graph.edges.map(([a, b]) => ({ a, b, weight: weights[a][b] }));
  });

  function choose(agent: number) {
    if (chosen !== undefined && chosen !== agent && chosen < graph.size) ontoggle([chosen, agent]);
    chosen = chosen === undefined ? agent : undefined;
  }
</script>

<figure class="stack tight">
  <NetworkGraph
    {nodes}
    {edges}
    {flowing}
    label="The agents, coloured by their error"
    height="20rem"
    onnode={choose}
    onedge={(a, b) => ontoggle([a, b])}
  />
  <figcaption class="soft small">
    <span class="row">
      error 1 <i style:background="linear-gradient(to right in oklab, {SCALE})"></i> 10⁻¹²
    </span>
    Press two agents to link them, or a link to cut it.
  </figcaption>
</figure>

<style>
  figcaption {
    display: grid;
    justify-items: center;
    text-align: center;
  }
  i {
    width: 7rem;
    height: 0.45rem;
    border-radius: 1rem;
  }
</style>
