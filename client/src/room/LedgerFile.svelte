<script lang="ts">
  import { messageOf } from '#shared/errors.ts';
  import { lineOf, parseLedger } from '#shared/privacy/ledger-lines.ts';
  import { additionsTo } from '#shared/privacy/ledger-merge.ts';
  import FileDrop from '../components/FileDrop.svelte';
  import { download } from '../lib/download.ts';
  import { book } from '../store/book.ts';
  import type { Vetting } from './vetting.svelte.ts';

  const { vetting }: { vetting: Vetting } = $props();

  /** Some 10,000 runs. */
  const MOST_BYTES = 2e6;
  let result = $state<{ words: string; isFault?: boolean }>();

  async function save() {
    const lines = (await book.read()).map((entry) => `${lineOf(entry)}\n`);
    download('ledger.jsonl', lines.join(''), 'application/jsonl');
  }

  async function load(file: File) {
    try {
      if (file.size > MOST_BYTES) throw new Error(`${file.name} is too large to be a ledger.`);
      const loaded = parseLedger(await file.text(), file.name);
      await vetting.record(async () => {
        const added = additionsTo(await book.read(), loaded);
        await book.append(added);
        result = { words: `${file.name} ${added.length > 0 ? 'is loaded' : 'holds nothing new'}.` };
      });
    } catch (error) {
      result = { words: messageOf(error), isFault: true };
    }
  }
</script>

<p class="soft small">
  Loading adds to what this browser holds, and keeps the stricter of two limits. <code>p2d2 join</code> keeps the
  same kind of file.
</p>
<div class="row">
  <button class="small" onclick={save}>Save ledger</button>
  <FileDrop label="Load a ledger" title="Load a ledger" compact onfile={load} />
</div>
{#if result}<p class="note" class:error={result.isFault} role="alert">{result.words}</p>{/if}
