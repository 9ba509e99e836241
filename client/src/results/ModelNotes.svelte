<script lang="ts">
  import type { Model } from '#shared/model/model.ts';
  import { noiseNote } from '#shared/analyses/regression/wording/noise.ts';
  import { fitNotes, outcomeNote } from '#shared/analyses/regression/wording/notes.ts';
  import { termsNote } from '#shared/analyses/regression/wording/term-tables.ts';

  /** `remarks` are the model's warnings that call for nothing. */
  const { model, remarks }: { model: Model; remarks: string[] } = $props();
  const notes = $derived(
    [
      outcomeNote(model),
      `Coefficients ${model.study.normalizeRows ? 'apply to rows scaled to unit length' : 'are in the columns’ own units'}.`,
      termsNote(model),
      model.training && 'The scores above are on the fitted rows.',
      model.study.siteIntercepts && 'The intercept is the mean of the sites’ own.',
      ...fitNotes(model),
      noiseNote(model),
      model.noInference && `No standard errors. ${model.noInference}`,
      ...remarks,
    ].filter(Boolean),
  );
</script>

<ul class="soft small" aria-label="How to read the model">
  {#each notes as note, index (index)}<li>{note}</li>{/each}
</ul>
