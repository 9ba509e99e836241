import { expect, test } from 'vitest';
import { suggestMapping } from './spellings.ts';

test.each(
  [
    ['F,M', 'Female,Male', 'F=Female,M=Male'],
    ['female,male,other', 'M,F,Other', 'female=F,male=M'],
    ['Y', 'No,Yes', 'Y=Yes'],
    ['Y,N,Yes', 'FALSE,TRUE', 'Y=TRUE,N=FALSE'],
    ['2,1', '0,1', '1=0,2=1'],
    ['0,1', 'Yes,No', '0=No,1=Yes'],
    ['pos,neg', 'negative,positive', 'pos=positive,neg=negative'],
    ['non smoker,Zurich', 'Non-smoker,Zürich', 'non smoker=Non-smoker,Zurich=Zürich'],
    ['divorsed,singel', 'divorced,single', 'divorsed=divorced,singel=single'],
    ['1,2', 'Female,Male', ''],
    ['1,2', '0,1,2', ''],
    ['M', 'Married,Missing', ''],
    ['A,O+,O-', 'AB,O', ''],
    ['stage I,grade A,groupA', 'stage II,grade B,groupB', ''],
    ['typical,North,No,<5,1-2', 'atypical,Northeast,Normal,>5,12', ''],
  ].map((row) => row.map((list) => list.split(',').filter(Boolean))),
)('%s for %s', (own, expected, pairs) => {
  expect([...suggestMapping(own, expected)].map((pair) => pair.join('='))).toEqual(pairs);
});
