<script lang="ts">
  import { messageOf } from '#shared/errors.ts';
  import { amendedBarred, MAX_BARRED_NAME, MAX_PARTNERS, type Standing } from '#shared/privacy/standing.ts';
  import Check from '../components/Check.svelte';
  import Field from '../components/Field.svelte';
  import type { Loaded } from '../data/shard.svelte.ts';
  import type { Vetting } from './vetting.svelte.ts';

  interface Props {
    vetting: Vetting;
    standing: Standing;
    loaded: Loaded;
    disabled: boolean;
  }
  const { vetting, standing, loaded, disabled }: Props = $props();
  const listId = $props.id();
  let typed = $state('');
  let fault = $state<string>();

  function amend(change: (before: Standing) => Partial<Standing>): void {
    fault = undefined;
    vetting
      .record((account) => account.amend((before) => ({ ...before, ...change(before) })))
      .catch((error: unknown) => (fault = messageOf(error)));
  }

  function bar(event: SubmitEvent): void {
    event.preventDefault();
    const name = typed;
    typed = '';
    amend(({ barred }) => ({ barred: amendedBarred(barred, [name]) }));
  }

  function setPartners(input: HTMLInputElement): void {
    const minPartners = input.valueAsNumber || 0;
    if (input.reportValidity()) amend(() => ({ minPartners }));
  }
</script>

<fieldset class="stack tight" {disabled}>
  <legend class="small">Standing limits, for every study and room in this browser</legend>
  <div class="fields">
    <form onsubmit={bar}>
      <Field label="Column never to be used" hint="In any role, and under any name that you map it to.">
        {#snippet children(id)}
          <div class="row entry">
            <input
              {id}
              list={listId}
              required
              pattern=".*\S.*"
              maxlength={MAX_BARRED_NAME}
              autocomplete="off"
              bind:value={typed}
            />
            <button>Bar</button>
          </div>
        {/snippet}
      </Field>
      <datalist id={listId}>
        {#each loaded.summary.columns as { name }, index (index)}<option value={name}></option>{/each}
      </datalist>
    </form>
    <Field label="Fewest partners" hint="Other sites in a run, also after one drops out.">
      {#snippet children(id)}
        <input
          {id}
          type="number"
          min="0"
          max={MAX_PARTNERS}
          placeholder="any"
          value={standing.minPartners || undefined}
          onchange={({ currentTarget }) => setPartners(currentTarget)}
        />
      {/snippet}
    </Field>
  </div>
  {#if standing.barred.length > 0}
    <div class="row small">
      Barred:
      {#each standing.barred as name, index (index)}
        <button
          class="small barred"
          aria-label="Unbar {name}"
          onclick={() => amend(({ barred }) => ({ barred: amendedBarred(barred, [], [name]) }))}
        >
          {name} ×
        </button>
      {/each}
    </div>
  {/if}
  <Check
    label="Allow no computed terms"
    hint="Plain columns only: no interactions, functions, splines or offsets."
    checked={standing.computedTerms === 'refuse'}
    onchange={(isOn) => amend(() => ({ computedTerms: isOn ? 'refuse' : 'allow' }))}
  />
  <Check
    label="Run only with verified partners"
    hint="Those, and any coordinator, whose fingerprints you have compared and marked in the list of peers."
    checked={standing.unverified === 'refuse'}
    onchange={(isOn) => amend(() => ({ unverified: isOn ? 'refuse' : 'allow' }))}
  />
  {#if fault}<p class="note error" role="alert">{fault}</p>{/if}
</fieldset>

<style>
  legend {
    margin-bottom: 0.5rem;
    font-weight: 600;
  }
  form {
    grid-column: span 2;
  }
  .entry {
    flex-wrap: nowrap;
  }
  .entry input {
    min-width: 0;
  }
  .barred {
    white-space: normal;
    overflow-wrap: anywhere;
  }
</style>
