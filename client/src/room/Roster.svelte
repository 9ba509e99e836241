<script lang="ts">
  import { MAX_PEER_NAME } from '#shared/room/notes.ts';
  import { isBlock, REFUSAL_WORDS } from '#shared/room/refusal.ts';
  import {
    isActive,
    isCoordinator,
    isReady,
    listedIds,
    nameOf,
    nounOf,
    presentIds,
    roomFingerprint,
    seatIds,
    silentIds,
  } from '#shared/room/situation.ts';
  import { counted } from '#shared/wording.ts';
  import Check from '../components/Check.svelte';
  import Field from '../components/Field.svelte';
  import Scroller from '../components/Scroller.svelte';
  import { later } from './later.svelte.ts';
  import type { Session } from './session.svelte.ts';

  const { session, showsGraph }: { session: Session; showsGraph: boolean } = $props();
  const { view, peer } = $derived(session);
  const isHost = $derived(view.host === view.self);
  const seated = $derived(isActive(view.agenda.run) ? seatIds(view.agenda.run) : undefined);
  const silent = $derived(silentIds(view));
  const listed = $derived(listedIds(view));
  /** With those who have left over a limit, which the host could not otherwise learn. */
  const shown = $derived(
    [...view.members].flatMap(([id, { card }]) => (listed.includes(id) || card.refusal ? id : [])),
  );
  const name = $derived(view.members.get(view.self)?.card.name ?? '');

  let removing = $state<string>();
  function remove(id: string, locks: boolean): void {
    if (locks) peer.host.lock(true);
    peer.host.remove(id);
    removing = undefined;
  }

  function stateOf(id: string): [words: string, tone: string] {
    const { card, online } = view.members.get(id)!;
    if (!listed.includes(id)) return ['left', ''];
    if (silent.includes(id) || !online) return ['silent', 'error'];
    if (isCoordinator(view, id)) return ['coordinates, with no rows', ''];
    if (card.fault) return ['file does not fit', 'warning'];
    if (seated?.includes(id) && (view.agenda.run?.state === 'running' || isReady(view, id)))
      return ['in the run', 'good'];
    if (card.refusal) return [isBlock(card.refusal) ? 'blocked' : card.refusal, 'warning'];
    if (!card.hasData) return ['no data yet', ''];
    if (isReady(view, id)) return ['ready', 'good'];
    return [id === view.host ? `sets the ${nounOf(view)}` : `reading the ${nounOf(view)}`, ''];
  }
</script>

<section class="card">
  <h2>{counted(presentIds(view).length, 'peer')} in the room</h2>
  {#if showsGraph && listed.length > 1 && later.parts}
    {@const { NetworkGraph, pictureOf } = later.parts}
    <NetworkGraph
      {...pictureOf(view)}
      label="The peers, as they will be linked"
      height={listed.length > 2 ? '13rem' : '6rem'}
    />
  {/if}
  <Scroller label="Peers" height="24rem">
    <ul>
      {#each shown as id (id)}
        {@const { card } = view.members.get(id)!}
        {@const [words, tone] = stateOf(id)}
        <li class="row">
          <span class="name">
            {nameOf(view, id)}
            <span class="soft small">
              {[
                id === view.self && 'you',
                id === view.host ? 'host' : seated && id === view.steerer && 'stands in for the host',
              ]
                .filter(Boolean)
                .join(', ')}
            </span>
          </span>
          {#if isHost && seated && !seated.includes(id) && isReady(view, id)}
            <button
              class="primary small"
              aria-label="Admit {nameOf(view, id)}"
              onclick={() => peer.host.admit(id)}
            >
              Admit
            </button>
          {:else}
            <span class="badge {tone}">{words}</span>
          {/if}
          {#if isHost && id !== view.self}
            <button
              class="quiet small remove"
              title="Remove"
              aria-label="Remove {nameOf(view, id)}"
              onclick={() => (removing = id)}
            >
              ×
            </button>
          {/if}
          {#if isHost && removing === id}
            <div class="note warning stack tight" role="group" aria-label="Confirm the removal">
              <p>
                Remove {nameOf(view, id)}? This cannot be undone.
                {#if !view.locked}Unless you lock the room, the link lets it back in under another key.{/if}
              </p>
              <div class="row">
                {#if !view.locked}
                  <button class="small" onclick={() => remove(id, true)}>Remove and lock</button>
                {/if}
                <button class="small" onclick={() => remove(id, false)}>Remove</button>
                <button class="quiet small" onclick={() => (removing = undefined)}>Keep</button>
              </div>
            </div>
          {/if}
          {#if card.reason && id !== view.self}<p class="soft small">{card.reason}</p>{/if}
          {#if card.refusal && isBlock(card.refusal) && words !== 'in the run'}
            <p class="soft small">It {REFUSAL_WORDS[card.refusal]}.</p>
          {/if}
          {#if card.keeps}<p class="note warning">Keeps {card.keeps} of its rows.</p>{/if}
        </li>
      {/each}
    </ul>
  </Scroller>
  {#if listed.length > 1}
    <div class="small">
      <p>Room fingerprint <strong class="fingerprint">{roomFingerprint(view)}</strong></p>
      <p class="soft">
        Once all are here, compare it aloud. If it differs, you do not hold the same keys: do not run.
      </p>
    </div>
  {/if}
  {#if later.parts && listed.length > 1 && !session.isDemo}<later.parts.Partners
      {session}
      ids={listed}
    />{/if}
  <Field label="Your name in this room">
    {#snippet children(id)}
      <input
        {id}
        maxlength={MAX_PEER_NAME}
        value={name}
        onchange={(event) => session.rename(event.currentTarget.value)}
      />
    {/snippet}
  </Field>
  {#if isHost}
    <Check
      label="Lock the room to newcomers"
      checked={view.locked}
      onchange={(locked) => peer.host.lock(locked)}
    />
    {#if later.parts && !seated}
      {#if !session.isDemo}<later.parts.AutoStart {session} />{/if}
      <later.parts.HandOver {session} />{/if}
  {:else if view.locked}
    <p class="soft small">The room is locked to newcomers.</p>
  {/if}
</section>

<style>
  ul {
    padding: 0;
    list-style: none;
  }
  li {
    min-height: 2.5rem;
    gap: 0 0.4rem;
    padding-block: 0.2rem;
  }
  li + li {
    border-top: 1px solid var(--rule);
  }
  .name {
    flex: 1;
    overflow-wrap: anywhere;
  }
  p,
  [role='group'] {
    flex-basis: 100%;
  }
  .fingerprint {
    display: block;
    font-size: min(1rem, 3.7vw);
    font-variant-numeric: tabular-nums;
    word-spacing: 0.25em;
  }
  .remove {
    color: var(--soft);
    font-size: 1.1rem;
  }
</style>
