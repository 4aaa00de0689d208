import './Button.css';
import type { LucideIcon } from 'lucide-react';
import type { ButtonHTMLAttributes, ReactNode } from 'react';

interface Props extends ButtonHTMLAttributes<HTMLButtonElement> {
  kind?: 'primary' | 'secondary' | 'quiet' | 'link' | 'danger';
  icon?: LucideIcon;
  small?: boolean;
}

export function Button({ kind = 'secondary', icon: Icon, small, children, ...rest }: Props): ReactNode {
  return (
    <button type="button" className={`button button-${kind}${small ? ' button-small' : ''}`} {...rest}>
      {Icon && <Icon aria-hidden />}
      {children}
    </button>
  );
}

export function IconButton({ label, ...rest }: Props & { label: string; icon: LucideIcon }): ReactNode {
  return <Button kind="quiet" small aria-label={label} title={label} {...rest} />;
}
