<script lang="ts">
  import type { Progress } from '#shared/room/runner.ts';
  import { runsRounds } from '#shared/room/progress-words.ts';
  import type { Study } from '#shared/study/study.ts';
  import LogPlot from '../components/LogPlot.svelte';

  const { study, progress, height }: { study: Study | null; progress?: Progress; height: string } = $props();
  const hasRounds = $derived(Boolean(progress?.round) || runsRounds(study));
  const xLabel = $derived(
    study?.privacy
      ? 'Noisy step'
      : !hasRounds
        ? 'Newton step'
        : progress?.newtonSteps
          ? 'Rounds and Newton steps'
          : 'Round',
  );
  const NONE = { rounds: [], values: [] };
  const series = $derived.by(() => {
    const { residuals = NONE, changes = NONE } = progress ?? {};
    const both = [
      {
        label: 'Distance from the pooled optimum’s conditions',
        x: residuals.rounds,
        y: residuals.values,
        dots: true,
      },
      { label: 'Change in this tab’s model', x: changes.rounds, y: changes.values, dashed: true },
    ];
    // No exact total tells a private fit how far it is from the optimum.
    if (study?.privacy) return both.slice(1);
    return hasRounds ? both : both.slice(0, 1);
  });
</script>

<LogPlot {series} {xLabel} label="Convergence, on a log scale" {height} />
