<script lang="ts">
  import { messageOf } from '#shared/errors.ts';
  import { openStudy, studyJson } from '#shared/study/saved.ts';
  import type { Study } from '#shared/study/study.ts';
  import FileDrop from '../components/FileDrop.svelte';
  import { download } from '../lib/download.ts';

  const { study, onload }: { study?: Study; onload: (study: Study) => void } = $props();

  const MOST_BYTES = 100e6;
  let fault = $state<string>();

  async function open(file: File) {
    try {
      if (file.size > MOST_BYTES) throw new Error(`${file.name} is too large to be a study.`);
      onload(openStudy(await file.text(), file.name));
      fault = undefined;
    } catch (error) {
      fault = messageOf(error);
    }
  }
</script>

<div class="row">
  <button
    class="small"
    disabled={!study}
    onclick={() => study && download('study.json', studyJson(study), 'application/json')}
  >
    Save study
  </button>
  <FileDrop label="Open a saved study" title="Open a saved study" accept=".json" compact onfile={open} />
</div>
{#if fault}<p class="note error" role="alert">{fault}</p>{/if}
