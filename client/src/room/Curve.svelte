<script lang="ts">
  import type { Progress } from '#shared/room/runner.ts';
  import LogPlot from '../components/LogPlot.svelte';

  const { progress, height }: { progress?: Progress; height: string } = $props();
  const NONE = { rounds: [], values: [] };
  const series = $derived.by(() => {
    const { residuals = NONE, changes = NONE } = progress ?? {};
    return [
      {
        label: 'Distance from the pooled optimum’s conditions',
        x: residuals.rounds,
        y: residuals.values,
        dots: true,
      },
      { label: 'Change in this tab’s model', x: changes.rounds, y: changes.values, dashed: true },
    ];
  });
</script>

<LogPlot {series} label="Convergence by round, on a log scale" {height} />
