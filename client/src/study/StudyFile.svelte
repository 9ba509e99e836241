<script lang="ts">
  import { messageOf } from '../../../shared/errors.ts';
  import { parseStudy, type Study } from '../../../shared/study/study.ts';
  import FileDrop from '../components/FileDrop.svelte';
  import { download } from '../lib/download.ts';

  const { study, onload }: { study?: Study; onload: (study: Study) => void } = $props();

  const MOST_BYTES = 100e6;
  let fault = $state<string>();

  async function open(file: File) {
    try {
      if (file.size > MOST_BYTES) throw new Error('It is too large to be a study.');
      const saved = JSON.parse(await file.text());
      // A model file holds its study too.
      onload(parseStudy(saved?.study ?? saved));
      fault = undefined;
    } catch (error) {
      const reason =
        error instanceof SyntaxError ? 'It is not JSON. Choose a saved study or model.' : messageOf(error);
      fault = `${file.name} could not be opened. ${reason}`;
    }
  }
</script>

<div class="row">
  <button
    class="small"
    disabled={!study}
    onclick={() => download('study.json', JSON.stringify(study, null, 2), 'application/json')}
  >
    Save study
  </button>
  <FileDrop label="Open a saved study" title="Open a saved study" accept=".json" compact onfile={open} />
</div>
{#if fault}<p class="note error" role="alert">{fault}</p>{/if}
