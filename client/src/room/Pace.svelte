<script lang="ts">
  import type { Progress } from '#shared/room/runner.ts';
  import { figure } from '#shared/model/format.ts';
  import Check from '../components/Check.svelte';
  import Figures from '../components/Figures.svelte';
  import { sizeInWords } from '../lib/bytes.ts';
  import type { Session } from './session.svelte.ts';

  const { session, progress }: { session: Session; progress?: Progress } = $props();
  const { round = 0, seconds = 0, bytes = 0, path } = $derived(progress ?? ({} as Partial<Progress>));
  const figures = $derived<[string, string][]>([
    ['Round', round.toLocaleString('en')],
    ['Rounds a second', seconds > 0 ? figure(round / seconds, 2) : '–'],
    ['Time', `${seconds.toFixed(1)} s`],
    ['Sent by this tab', sizeInWords(bytes)],
    ...(path ? [['Fits done', `${path.done} of ${path.total}`] as [string, string]] : []),
  ]);

  function setSlow(isSlow: boolean) {
    session.isSlow = isSlow;
    if (!session.view.members.get(session.view.self)?.card.paused) session.resume();
  }
</script>

<div class="row spread">
  <Figures {figures} />
  <div class="small"><Check label="Slow motion" checked={session.isSlow} onchange={setSlow} /></div>
</div>
