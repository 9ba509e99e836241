<script lang="ts">
  import { TYPE_WORDS } from '#shared/data/declared.ts';
  import { nameOf } from '#shared/room/situation.ts';
  import Check from '../components/Check.svelte';
  import Scroller from '../components/Scroller.svelte';
  import type { Session } from './session.svelte.ts';

  const { session }: { session: Session } = $props();
  const { view, rows, vetting } = $derived(session);
  const hasTold = $derived(Boolean(view.members.get(view.self)?.card.columnsOffer));
  const columns = $derived(rows ? vetting.declarations() : []);
  let withheld = $state.raw<string[]>([]);
</script>

<section class="card">
  <h2>{nameOf(view, view.host)} asks about your columns</h2>
  {#if hasTold}
    <p class="soft">You have told it their names and types.</p>
  {:else}
    {#await columns then all}
      <p class="soft small">
        It has no rows to write the study on. It would learn these names and types, and no cell.
      </p>
      <Scroller label="What would be told" height="14rem">
        <div class="fields">
          {#each all as { name, type }, at (at)}
            <Check
              label={name}
              hint={TYPE_WORDS[type ?? 'unknown']}
              checked={!withheld.includes(name)}
              onchange={(isOn) =>
                (withheld = isOn ? withheld.filter((each) => each !== name) : [...withheld, name])}
            />
          {/each}
        </div>
      </Scroller>
      <div class="row">
        <button
          class="primary"
          onclick={() =>
            session.peer.courier.offerColumns(all.filter(({ name }) => !withheld.includes(name)))}
        >
          Tell the coordinator
        </button>
      </div>
    {/await}
  {/if}
</section>
