<script lang="ts">
  import type { Plan } from '#shared/plan/plan.ts';
  import type { Progress, Trace } from '#shared/room/runner.ts';
  import { runsRounds } from '#shared/room/progress-words.ts';
  import LogPlot from '../components/LogPlot.svelte';

  const { plan, progress, height }: { plan: Plan | null; progress?: Progress; height: string } = $props();
  const hasRounds = $derived(Boolean(progress?.round) || runsRounds(plan, progress?.shown));
  const xLabel = $derived(
    plan?.privacy
      ? 'Noisy step'
      : !hasRounds
        ? 'Newton step'
        : progress?.newtonSteps
          ? 'Rounds and Newton steps'
          : 'Round',
  );
  const NONE = { rounds: [], values: [] };
  const series = $derived.by(() => {
    const { residuals = NONE, changes = NONE, disagreements = NONE, pulls } = progress ?? {};
    const line = (label: string, { rounds, values }: Trace) => ({ label, x: rounds, y: values });
    // No exact total tells a private fit how far it is from the optimum.
    if (plan?.privacy) return [{ ...line('Change in this tab’s model', changes), dashed: true }];
    const error = { ...line('Error, in the pooled optimum’s conditions', residuals), dots: true };
    if (!hasRounds) return [error];
    const disagreement = line('Disagreement with its neighbours', disagreements);
    if (!pulls) return [error, disagreement];
    const checks = { ...error, label: 'Error, at exact checks', dashed: true, colour: '--chart-3' };
    return [line('Error, as the rounds estimate it', pulls), disagreement, checks];
  });
</script>

<LogPlot {series} {xLabel} label="Convergence, on a log scale" {height} />
