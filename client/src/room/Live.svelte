<script lang="ts">
  import type { Progress } from '#shared/room/runner.ts';
  import { isActive, turnOf } from '#shared/room/situation.ts';
  import Check from '../components/Check.svelte';
  import Fold from '../components/Fold.svelte';
  import NetworkGraph from '../components/NetworkGraph.svelte';
  import PrivateNotices from '../components/PrivateNotices.svelte';
  import Scroller from '../components/Scroller.svelte';
  import Scoreboard from '../demo/Scoreboard.svelte';
  import { DEMONSTRATION } from '../examples/examples.ts';
  import AnalysisStates from './AnalysisStates.svelte';
  import Curve from './Curve.svelte';
  import AutoRerunSwitch from './AutoRerunSwitch.svelte';
  import { hasCompany } from './guests.ts';
  import ModelImage from './ModelImage.svelte';
  import { isFlowing, pictureOf } from './network.ts';
  import Pace from './Pace.svelte';
  import type { Session } from './session.svelte.ts';

  /** `isBrief`: the run is over, and its pictures matter less than what stands around them. */
  const {
    session,
    progress,
    isBrief = false,
  }: { session: Session; progress?: Progress; isBrief?: boolean } = $props();
  const { view } = $derived(session);
  const { nodes, edges } = $derived(pictureOf(view));
  const relayed = $derived(edges.filter(({ state }) => state === 'relayed').length);
</script>

{#snippet panes()}
  {#if progress?.states && view.agenda.plan}<AnalysisStates plan={view.agenda.plan} {progress} />{/if}
  <div class="row panes">
    <div class="graph">
      <NetworkGraph
        {nodes}
        {edges}
        label="The network of peers"
        height={nodes.length > 2 ? '17rem' : '7rem'}
        flowing={session.slowMotion.isOn && isFlowing(view)}
      />
    </div>
    {#if view.agenda.example === DEMONSTRATION}<div class="scores small">
        <Scoreboard {view} height="15rem" />
      </div>{/if}
    <div class="curve"><Curve plan={view.agenda.plan} {progress} height="15.5rem" /></div>
    <ModelImage {progress} size="11rem" />
  </div>
{/snippet}

<section class="card" class:isBrief aria-label="The run">
  <Pace {session} {progress}>
    {#if session.learner.hand}
      <Check
        label="Show my score to the room"
        checked={session.showsScore}
        onchange={(isShown) => (session.showsScore = isShown)}
      />
    {/if}
    <AutoRerunSwitch {session} />
    {#if view.host === view.self && session.hasPublicRows && progress && !isActive(view.agenda.run)}
      <button class="small" disabled={!hasCompany(view)} onclick={() => session.start()}>Run again</button>
    {/if}
  </Pace>
  {#if isBrief}<Fold title="Network and convergence">{@render panes()}</Fold>{:else}{@render panes()}{/if}
  {#if turnOf(view, view.self)?.state !== 'done'}
    <PrivateNotices notices={progress?.notices ?? []} shard={session.shard} />
  {/if}
  <Fold title="Links" aside="{edges.length}, {relayed === 0 ? 'none' : relayed} relayed">
    <Scroller label="Table of links" height="18rem">
      <table>
        <thead>
          <tr>
            <th scope="col">Between</th><th scope="col">Weight</th><th scope="col" class="text">State</th>
          </tr>
        </thead>
        <tbody>
          {#each edges as { a, b, weight, detail } (`${a}-${b}`)}
            <tr>
              <th scope="row">{nodes[a].label} and {nodes[b].label}</th>
              <td>{weight?.toFixed(3) ?? '–'}</td>
              <td class="text">{detail ?? 'planned'}</td>
            </tr>
          {/each}
        </tbody>
      </table>
    </Scroller>
  </Fold>
</section>

<style>
  .isBrief {
    gap: 0.4rem;
    padding-block: 1rem 0.7rem;
  }
  .panes {
    gap: var(--gap);
  }
  .graph {
    flex: 2 1 17rem;
    min-width: 0;
  }
  .scores {
    flex: 2 1 17rem;
    min-width: 0;
  }
  .curve {
    flex: 3 1 20rem;
    min-width: 0;
  }
</style>
