<script lang="ts">
  import { OPTIONS } from '#shared/study/options.ts';
  import { spareable } from '#shared/study/spared.ts';
  import type { Study } from '#shared/study/study.ts';
  import type { Editing } from './form.ts';

  const { form, change, study }: Editing & { study?: Study } = $props();
  const id = $props.id();

  // A form that gives no study still shows its choice, which may be the fault.
  const chosen = $derived([...new Set((study ?? form).unpenalised)]);
  const others = $derived(study ? spareable(study).filter((name) => !chosen.includes(name)) : []);

  function add({ currentTarget: select }: { currentTarget: HTMLSelectElement }) {
    const name = others[select.selectedIndex - 1];
    select.selectedIndex = 0;
    if (name !== undefined) change({ unpenalised: [...chosen, name] });
  }
</script>

<fieldset data-setting="unpenalised">
  <legend>{OPTIONS.unpenalised.label}</legend>
  <div class="row">
    {#each chosen as name (name)}
      <label class="check chip">
        <input
          type="checkbox"
          checked
          onchange={() => change({ unpenalised: chosen.filter((other) => other !== name) })}
        />{name}
      </label>
    {/each}
    <select aria-label="Add an unpenalised term" aria-describedby={id} onchange={add}>
      <option>add a term…</option>
      {#each others as name (name)}<option>{name}</option>{/each}
    </select>
  </div>
  <p {id} class="soft small">L1 and L2 spare these, so a confounder stays in the model.</p>
</fieldset>

<style>
  legend {
    margin-bottom: 0.3rem;
  }
  .row select {
    width: 10rem;
    height: 2rem;
    font-size: 0.85rem;
  }
  p {
    margin-top: 0.3rem;
  }
</style>
