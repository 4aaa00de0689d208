import { useState, type ReactNode } from 'react';
import { GLOSSARY } from '../../shared/learn/glossary';
import { capitalised } from '../../shared/words';
import { TextField } from '../components/fields';
import { Facts, Panel } from '../components/layout';

export function Glossary(): ReactNode {
  const [query, setQuery] = useState('');
  const found = GLOSSARY.filter(({ term, meaning }) =>
    `${term} ${meaning}`.toLowerCase().includes(query.trim().toLowerCase()),
  );
  return (
    <Panel>
      <TextField label="Find a term" type="search" value={query} onChange={setQuery} />
      {found.length ? (
        <Facts plain rows={found.map(({ term, meaning }) => [capitalised(term), meaning])} />
      ) : (
        <p>No term matches.</p>
      )}
    </Panel>
  );
}
