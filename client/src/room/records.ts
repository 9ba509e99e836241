// What this browser keeps of its own limits and past runs. Only a tab with a file needs it, so it is loaded late.
export { blockAmong, RELEASED, Steward } from '#shared/site/steward.ts';
