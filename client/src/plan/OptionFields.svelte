<script lang="ts">
  import type { OptionField } from '#shared/analyses/analysis.ts';
  import { messageOf } from '#shared/errors.ts';
  import { parseModel } from '#shared/model/parse.ts';
  import Check from '../components/Check.svelte';
  import FileDrop from '../components/FileDrop.svelte';
  import ListField from '../components/ListField.svelte';
  import TextField from '../components/TextField.svelte';

  interface Props {
    fields: readonly OptionField[];
    json: string;
    onchange: (json: string) => void;
  }
  const { fields, json, onchange }: Props = $props();
  const options = $derived(JSON.parse(json));
  let fault = $state<string>();

  const set = (key: string, value: unknown): void =>
    onchange(JSON.stringify({ ...options, [key]: value || undefined }));

  async function open(key: string, file: File) {
    try {
      set(key, parseModel(await file.text(), file.name));
      fault = undefined;
    } catch (error) {
      fault = messageOf(error);
    }
  }
</script>

<div class="fields">
  {#each fields as { key, label, hint, kind, whenTicked } (key)}
    {@const value = options[key]}
    {#if whenTicked}
      <Check {label} {hint} checked={Boolean(value)} onchange={(isOn) => set(key, isOn && whenTicked)} />
    {:else if kind === 'list'}
      <ListField {label} {hint} {value} onchange={(items) => set(key, items)} />
    {:else if value instanceof Object}
      <div class="model">
        <button class="small" onclick={() => set(key, undefined)}>Remove the model file</button>
      </div>
    {:else}
      <div class="stack tight" class:model={kind === 'model'}>
        <TextField {label} {hint} isCode value={value ?? ''} onchange={(text) => set(key, text)} />
        {#if kind === 'model'}
          <FileDrop
            label="Or open a model file"
            title="Or open a model file"
            accept=".json"
            compact
            onfile={(file) => open(key, file)}
          />
        {/if}
      </div>
    {/if}
  {/each}
</div>
{#if fault}<p class="note error" role="alert">{fault}</p>{/if}

<style>
  .fields {
    grid-template-columns: repeat(auto-fit, minmax(min(100%, 18rem), 1fr));
  }
  /* Alone on its line, so that a score's two fields share the next. */
  .model {
    grid-column: 1 / -1;
  }
</style>
