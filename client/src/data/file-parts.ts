export { gatherRemarks } from '#shared/data/cells/gather.ts';
export { remarksFor } from '#shared/study/remarks.ts';
export { default as ReadChoices } from '../components/ReadChoices.svelte';
export { default as TablePreview } from '../components/TablePreview.svelte';
export { default as ColumnMapping } from './ColumnMapping.svelte';
export { default as LevelMapping } from './LevelMapping.svelte';
export { default as ColumnNames } from './ColumnNames.svelte';
