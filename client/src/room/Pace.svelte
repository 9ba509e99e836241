<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { Progress } from '#shared/room/runner.ts';
  import { runsRounds, timeInWords } from '#shared/room/progress-words.ts';
  import { isActive, pausingIds } from '#shared/room/situation.ts';
  import { figure } from '#shared/model/format.ts';
  import Check from '../components/Check.svelte';
  import Figures from '../components/Figures.svelte';
  import { sizeInWords } from '../lib/bytes.ts';
  import type { Session } from './session.svelte.ts';

  /** `children` are further controls. */
  const { session, progress, children }: { session: Session; progress?: Progress; children?: Snippet } =
    $props();
  const figures = $derived.by(() => {
    const {
      round = 0,
      newtonSteps = 0,
      seconds = 0,
      bytes = 0,
      path,
      handover,
      secondsLeft,
    } = progress ?? {};
    const { agenda } = session.view;
    const hasRounds = round > 0 || runsRounds(agenda.plan, progress?.shown);
    const shown: [string, string][] = [];
    if (hasRounds) shown.push(['Round', round.toLocaleString('en')]);
    if (hasRounds && !handover)
      shown.push(['Rounds a second', seconds > 0 ? figure(round / seconds, 2) : '–']);
    if (!hasRounds || handover || newtonSteps > 0)
      shown.push([agenda.plan?.privacy ? 'Noisy steps' : 'Newton steps', newtonSteps.toLocaleString('en')]);
    if (path) shown.push(['Fits done', `${path.done} of ${path.total}`]);
    shown.push(['Time', `${seconds.toFixed(1)} s`], ['Sent by this tab', sizeInWords(bytes)]);
    if (secondsLeft !== undefined && isActive(agenda.run)) {
      const isPaused = pausingIds(session.view).length > 0;
      shown.push([isPaused ? 'Time left once resumed' : 'Time left', `≈ ${timeInWords(secondsLeft)}`]);
    }
    return shown;
  });

  function setSlow(isSlow: boolean) {
    session.slowMotion.isOn = isSlow;
    if (!session.view.members.get(session.view.self)?.card.paused) session.resume();
  }
</script>

<div class="row spread">
  <Figures {figures} />
  <div class="row small controls">
    <Check label="Slow motion" checked={session.slowMotion.isOn} onchange={setSlow} />
    {@render children?.()}
  </div>
</div>

<style>
  .controls {
    gap: 0 1rem;
  }
</style>
