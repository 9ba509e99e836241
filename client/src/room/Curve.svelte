<script lang="ts">
  import type { Progress, Trace } from '#shared/room/runner.ts';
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
    const { residuals = NONE, changes = NONE, disagreements = NONE } = progress ?? {};
    const line = (label: string, { rounds, values }: Trace) => ({ label, x: rounds, y: values });
    // No exact total tells a private fit how far it is from the optimum.
    if (study?.privacy) return [{ ...line('Change in this tab’s model', changes), dashed: true }];
    const error = { ...line('Error, in the pooled optimum’s conditions', residuals), dots: true };
    return hasRounds ? [error, line('Disagreement with its neighbours', disagreements)] : [error];
  });
</script>

<LogPlot {series} {xLabel} label="Convergence, on a log scale" {height} />
