import { StartSecondFactor } from '../account/secondFactor';
import { signOut } from '../api/session';
import { useViewer } from '../shell/viewer';
import { ActionButton } from '../ui/actions';
import { SignInLayout } from './SignInLayout';

export const SecondFactorDue = () => (
  <SignInLayout
    title="Set up a second factor"
    about={`${useViewer().vault.name} requires a code from an authenticator app with every password.`}
  >
    <ActionButton primary label="Set up" dialog={<StartSecondFactor />} />
    <ActionButton label="Sign out" run={signOut} />
  </SignInLayout>
);
