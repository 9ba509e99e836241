<script lang="ts">
  import type { Snippet } from 'svelte';
  import { canHandOver } from '#shared/room/progress-words.ts';
  import { isActive, seatIds, yieldingIds } from '#shared/room/situation.ts';
  import { namesOf, statusOf, type Status } from '#shared/room/status.ts';
  import Remedies from '../components/Remedies.svelte';
  import { NO_ROUTE } from '../demo/route-watch.ts';
  import type { Session } from './session.svelte.ts';
  import TellReason from './TellReason.svelte';

  interface Props {
    session: Session;
    /** What to do next, where the status calls for it. */
    children?: Snippet;
  }
  const { session, children }: Props = $props();
  const { view, peer, result, presenting } = $derived(session);
  const { run } = $derived(view.agenda);
  const isPresenting = $derived(presenting.isOn);
  const status: Status = $derived(
    session.seemsUnrouted
      ? { tone: 'waiting', text: `No link has opened yet. ${NO_ROUTE}`, awaited: [] }
      : statusOf(view, result?.outcome.record.converged),
  );
  const steers = $derived(view.steerer === view.self);
  const canResume = $derived(
    view.members.get(view.self)?.card.paused || (steers && view.connected && yieldingIds(view).length > 0),
  );
  const canHurry = $derived(
    steers && canHandOver(view.agenda.plan) && !run?.hurried && !view.progress?.handover,
  );
</script>

<div class="bar {status.tone}">
  <p role="status">{status.text}</p>
  {#if view.connection.is !== 'refused'}
    <div class="row">
      {#if !view.connected && view.connection.is === 'offline' && run}<span class="badge warning">
          Server away
        </span>{/if}
      {#if isActive(run)}
        {#if steers && status.awaited.length > 0 && view.connected}
          <button
            class="small"
            aria-describedby="reveals"
            onclick={() => session.goOnWithout(status.awaited)}
          >
            Go on without {namesOf(view, status.awaited)}
          </button>
        {/if}
        {#if canHurry}
          <button class="small" onclick={() => session.hurry()}>Finish with Newton steps</button>
        {/if}
        {#if canResume || seatIds(run).includes(view.self)}
          <button class="small" onclick={() => (canResume ? session.resumeAll() : session.pause())}>
            {canResume ? 'Resume' : 'Pause'}
          </button>
        {/if}
        {#if steers}<button class="small" onclick={() => peer.host.stop()}>Stop</button>{/if}
      {/if}
      <button
        class="quiet small present"
        class:isPresenting
        onclick={() => (presenting.isOn = !isPresenting)}
      >
        {isPresenting ? 'Leave presenter view' : 'Presenter view'}
      </button>
    </div>
  {/if}
  {@render children?.()}
  {#if view.remedies}
    <Remedies
      remedies={view.remedies}
      shard={session.shard}
      proposal={view.host === view.self && !isActive(run) ? session.proposal : undefined}
    />
  {/if}
  {#if view.failure && !view.isUnfit}<TellReason {session} />{/if}
  {#if steers && isActive(run) && status.awaited.length > 0}
    <p id="reveals" class="small">
      If you go on, the totals before and after show the others that peer’s sums. Those whose consent counted
      on it are asked again.
    </p>
  {/if}
</div>

<style>
  .bar {
    --tone: var(--outline);
    position: sticky;
    top: 0.5rem;
    z-index: 2;
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: 0.3rem 1rem;
    min-height: 3.25rem;
    padding: 0.55rem 0.75rem 0.55rem 1.1rem;
    border: 1px solid var(--rule);
    border-radius: var(--radius);
    background: var(--surface);
    box-shadow: 0 2px 12px #0000000f;
  }
  [role='status'] {
    display: flex;
    flex: 1 1 14rem;
    align-items: center;
    gap: 0.7rem;
    font-weight: 500;
    overflow-wrap: anywhere;
  }
  [role='status']::before {
    flex: none;
    width: 0.65rem;
    height: 0.65rem;
    border-radius: 50%;
    background: var(--tone);
    content: '';
  }
  .bar > :global(span.row),
  #reveals {
    flex-basis: 100%;
  }
  .busy {
    --tone: var(--accent);
  }
  .good {
    --tone: var(--accent);
    background: var(--accent-wash);
  }
  .waiting {
    --tone: var(--warn);
    background: var(--warn-wash);
  }
  .bad {
    --tone: var(--bad);
    position: static;
    background: var(--bad-wash);
  }
  @media (width < 40rem) {
    .bar {
      column-gap: 0.5rem;
      padding-inline: 0.75rem 0.6rem;
      font-size: 0.875rem;
      line-height: 1.35;
    }
    button.small {
      padding-inline: 0.55rem;
    }
    .row {
      gap: 0.3rem;
    }
    .good [role='status']::before {
      display: none;
    }
    .good [role='status'] {
      flex-basis: 9rem;
      font-size: 0.8125rem;
    }
    .good > :global(button) {
      padding-inline: 0.7rem;
      font-size: 0.8125rem;
    }
    .present:not(.isPresenting),
    .row:not(:has(> :not(.present), .isPresenting)) {
      display: none;
    }
  }
</style>
