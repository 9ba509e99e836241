// What a guest does not need to arrive. `later.svelte.ts` fetches it: import none of this directly into a room.
export { dialWebRtc } from '#shared/mesh/webrtc.ts';
export { default as NetworkGraph } from '../components/NetworkGraph.svelte';
export { default as Departures } from '../data/Departures.svelte';
export { default as Demonstration } from '../demo/Demonstration.svelte';
export { default as RecordResults } from '../results/RecordResults.svelte';
export { default as PlanFacts } from '../plan/PlanFacts.svelte';
export { default as PlanEditor } from '../plan/PlanEditor.svelte';
export { default as BudgetNote } from './BudgetNote.svelte';
export { default as Disclosure } from './Disclosure.svelte';
export { default as HandOver } from './HandOver.svelte';
export { default as History } from './History.svelte';
export { default as Keeping } from './Keeping.svelte';
export { default as Live } from './Live.svelte';
export { pictureOf } from './network.ts';
export { default as OwnRows } from './OwnRows.svelte';
export { default as Presenter } from './Presenter.svelte';
export { Proposal } from './proposal.svelte.ts';
export { risksOf } from './risks.ts';
