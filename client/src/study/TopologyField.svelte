<script lang="ts">
  import { TOPOLOGY_NAMES, type TopologyName } from '#shared/graph/topologies.ts';
  import SelectField from '../components/SelectField.svelte';

  const { value, onchange }: { value: TopologyName; onchange: (topology: TopologyName) => void } = $props();

  const HINTS: Record<TopologyName, string> = {
    auto: 'Who is linked to whom. Suits most rooms: all pairs up to 6 peers, then a few links each.',
    ring: 'Two links each: light on every device, but more rounds.',
    line: 'The fewest links and the most rounds: for showing slow mixing.',
    star: 'All links go to the host: for guests who cannot reach each other.',
    grid: 'Up to four links each: between a ring and all pairs.',
    complete: 'All pairs: the fastest mixing, for small rooms.',
    random: 'About four links each, drawn from the seed: for experiments.',
  };
</script>

<SelectField
  label="Topology"
  hint={HINTS[value]}
  options={TOPOLOGY_NAMES.map((name) => [name, name === 'auto' ? 'automatic' : name] as const)}
  {value}
  {onchange}
/>
