<script lang="ts">
  import { onlyModel, recordHtml } from '#shared/analyses/present-record.ts';
  import { planFileOf } from '#shared/analyses/plan-file.ts';
  import type { PlanRecord } from '#shared/plan/record.ts';
  import { signedCount } from '#shared/plan/signatures.ts';
  import { counted } from '#shared/wording.ts';
  import Fold from '../components/Fold.svelte';
  import { download } from '../lib/download.ts';
  import { runWords } from '../results/run-words.ts';

  const { records }: { records: readonly PlanRecord[] } = $props();

  const signedWords = (record: PlanRecord): string =>
    record.signatures ? `Signed by ${signedCount(record)} of ${record.signatures.length}.` : 'Not signed.';

  const json = (value: unknown): string => JSON.stringify(value, null, 2);
  const FILES: [label: string, file: string, content: (record: PlanRecord) => string][] = [
    ['Report', 'report.html', recordHtml],
    ['Model', 'model.json', (record) => json(onlyModel(record))],
    ['Record', 'record.json', json],
    ['Plan', 'plan.json', ({ plan }) => json(planFileOf(plan))],
  ];
</script>

<section class="card">
  <Fold title="History" aside={counted(records.length, 'run')}>
    <ol class="stack">
      {#each [...records.entries()].reverse() as [at, record] (at)}
        <li class="stack tight">
          <p>
            <strong>Run {at + 1}</strong>
            {runWords(record)}
            {#if !record.converged}<span class="badge warning">fell short</span>{/if}
          </p>
          <p class="soft small">{record.sites.join(', ')}. {signedWords(record)}</p>
          <div class="row">
            {#each FILES.filter(([label]) => label !== 'Model' || onlyModel(record)) as [label, file, content] (label)}
              <button
                class="small"
                aria-label="{label} of run {at + 1}"
                onclick={() =>
                  download(
                    `run-${at + 1}-${file}`,
                    content(record),
                    file.endsWith('html') ? 'text/html' : 'application/json',
                  )}
              >
                {label}
              </button>
            {/each}
          </div>
        </li>
      {/each}
    </ol>
  </Fold>
</section>

<style>
  ol {
    padding: 0;
    list-style: none;
    overflow-wrap: anywhere;
  }
</style>
