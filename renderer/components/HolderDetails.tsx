import './HolderDetails.css';
import { Lock } from 'lucide-react';
import type { ReactNode } from 'react';
import { dateInWords } from '../../shared/dates';
import {
  chipValue,
  chosenServices,
  fieldPath,
  itemValue,
  personalItems,
  type Cardholder,
} from '../../shared/holder/cardholder';
import { describePaths, inWordsOf } from '../../shared/holder/changes';
import { flattened, offChipFields } from '../../shared/holder/record-fields';
import { needsRespelling } from '../../shared/holder/text';
import { postalAddress } from '../../shared/paper/wording';
import { needsPin, type Scheme, type Service } from '../../shared/scheme/scheme';
import { inGroupsOfFour } from '../../shared/words';
import { Button } from './Button';
import { Facts } from './layout';
import { Badge } from './status';

interface Row {
  field: string;
  name: string;
  value: string;
  onChip?: string;
  access: 'open' | 'pin' | 'secret';
}

function rowsOf(service: Service, holder: Cardholder): Row[] {
  return personalItems(service).flatMap((item) => {
    const value = itemValue(holder, service, item);
    if (value === undefined) return [];
    return {
      field: fieldPath(service, item),
      name: item.name,
      value: inWordsOf(item, item.format === 'date')(value),
      onChip: needsRespelling(value) ? chipValue(holder, service, item) : undefined,
      access: item.storage === 'pin' ? 'pin' : 'open',
    };
  });
}

function Access({ access }: Pick<Row, 'access'>): ReactNode {
  if (access !== 'pin')
    return <span className="small muted">{access === 'open' ? 'Any reader' : 'Nobody'}</span>;
  return (
    <Badge tone="info">
      <Lock aria-hidden /> With the PIN
    </Badge>
  );
}

interface Props {
  scheme: Scheme;
  holder: Cardholder;
  onChange?(field: string): void;
}

/** Every item on a card, and who can read it. */
export function HolderDetails({ scheme, holder, onChange }: Props): ReactNode {
  const services = chosenServices(scheme, holder);
  const ofTheCard: Row[] = !holder.cardNumber
    ? []
    : [
        {
          field: 'cardNumber',
          name: 'Card number',
          value: inGroupsOfFour(holder.cardNumber),
          access: 'open',
        },
        { field: 'expiry', name: 'Expiry date', value: dateInWords(holder.expiry!), access: 'open' },
        ...(services.some(needsPin)
          ? [{ field: 'pin', name: 'PIN', value: 'Set', access: 'secret' } as const]
          : []),
      ];
  return (
    <table className="holder-details">
      <thead>
        <tr>
          <th scope="col">Item</th>
          <th scope="col">Value</th>
          <th scope="col">Who can read it</th>
          {onChange && <td />}
        </tr>
      </thead>
      {services.map((service, at) => {
        const rows = [...rowsOf(service, holder), ...(at ? [] : ofTheCard)];
        return (
          <tbody key={service.id}>
            {at > 0 && (
              <tr>
                <th scope="rowgroup" colSpan={onChange ? 4 : 3}>
                  {service.name}
                  {!rows.length && <span className="small muted"> with no details</span>}
                </th>
              </tr>
            )}
            {rows.map(({ field, name, value, onChip, access }) => (
              <tr key={field}>
                <th scope="row">{name}</th>
                <td>
                  {value}
                  {onChip && <div className="small muted">On the chip: {onChip}</div>}
                </td>
                <td>
                  <Access access={access} />
                </td>
                {onChange && (
                  <td className="number">
                    <Button kind="link" onClick={() => onChange(field)}>
                      Change<span className="visually-hidden"> {name}</span>
                    </Button>
                  </td>
                )}
              </tr>
            ))}
          </tbody>
        );
      })}
    </table>
  );
}

/** What the register knows besides. */
export function OffChipDetails({ scheme, holder }: Omit<Props, 'onChange'>): ReactNode {
  const [values, paths] = [flattened(holder), describePaths(scheme)];
  const fields = offChipFields(scheme).filter(
    ({ path, group }) => values[path] && (group !== 'address' || path === 'noFixedAbode'),
  );
  const address = postalAddress(holder);
  const rows: [string, ReactNode][] = [
    ['Postal address', address.length ? address.join(', ') : undefined],
    ...fields.map(({ path, name }): [string, ReactNode] => [
      name,
      <span key={path} className="with-lines">
        {paths.get(path)!.show(values[path]!)}
      </span>,
    ]),
  ];
  return <Facts plain rows={rows} />;
}
