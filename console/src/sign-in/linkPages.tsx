/** The pages behind one-time links. Each ends with its visitor signed in. */

import { type ReactNode, useState } from 'react';
import { useNavigate } from 'react-router';
import { graphql } from '../api/graphql';
import { CredentialFields, signIn } from '../api/session';
import { EmailField, NewPasswordField, OneTimeCodeField, TextField } from '../ui/fields';
import { Form, type Values } from '../ui/Form';
import { Notice } from '../ui/Tag';
import { BackToSignIn, SignInLayout, submitButton } from './SignInLayout';
import { useFragment } from './fragment';
import { useCodeStep } from './useCodeStep';

const SetUp = graphql(
  `mutation SetUp($input: SetUpVaultInput!) {
    session: setUpVault(input: $input) { ...CredentialFields }
  }`,
  [CredentialFields],
);
const Accept = graphql(
  `mutation Accept($input: AcceptInvitationInput!) {
    session: acceptInvitation(input: $input) { ...CredentialFields }
  }`,
  [CredentialFields],
);
const Reset = graphql(
  `mutation Reset($input: ResetPasswordInput!) {
    session: resetPassword(input: $input) { ...CredentialFields }
  }`,
  [CredentialFields],
);

interface Props {
  title: string;
  about: string;
  verb: string;
  redeem: (token: string, values: Values) => Promise<void>;
  children: ReactNode;
}

function LinkPage({ verb, redeem, children, ...heading }: Props) {
  const token = useFragment('token');
  const navigate = useNavigate();
  const { needsCode, askForCode } = useCodeStep();
  const enter = () => navigate('/', { replace: true });
  return (
    <SignInLayout {...heading} footer={<BackToSignIn />}>
      {token ? (
        <Form
          submit={(values) => redeem(token, values).then(enter, askForCode)}
          buttons={submitButton(verb)}
        >
          {children}
          {needsCode && <OneTimeCodeField />}
        </Form>
      ) : (
        <Notice tone="red">
          This link is incomplete. Open it again, with all that follows its #.
        </Notice>
      )}
    </SignInLayout>
  );
}

const slugOf = (name: string) =>
  (
    name
      .normalize('NFKD')
      .toLowerCase()
      .replace(/\p{M}/gu, '')
      .match(/[a-z0-9]+/g) ?? []
  ).join('-');

export function SetUpPage() {
  const [vaultName, setVaultName] = useState('');
  const [slug, setSlug] = useState<string>();
  return (
    <LinkPage
      title="Set up Grantline"
      about="Create your organization's vault. You will be its first Super Admin."
      verb="Create the vault"
      redeem={(token, values) =>
        signIn(SetUp, {
          token,
          vaultName,
          slug: values.text('slug'),
          name: values.text('name'),
          email: values.text('email'),
          password: values.text('password'),
        })
      }
    >
      <TextField
        name="vaultName"
        label="Organization"
        autoFocus
        onChange={(event) => setVaultName(event.currentTarget.value)}
      />
      <TextField
        name="slug"
        label="Short name"
        description="Letters, digits and hyphens. It cannot be changed later."
        value={slug ?? slugOf(vaultName)}
        onChange={(event) => setSlug(event.currentTarget.value)}
      />
      <TextField name="name" label="Your name" autoComplete="name" />
      <EmailField autoComplete="username" />
      <NewPasswordField name="password" label="Password" />
    </LinkPage>
  );
}

export const InvitationPage = () => (
  <LinkPage
    title="Accept your invitation"
    about="You will sign in with the email address that was invited."
    verb="Join"
    redeem={(token, values) =>
      signIn(Accept, { token, name: values.text('name'), password: values.text('password') })
    }
  >
    <TextField name="name" label="Your name" autoComplete="name" autoFocus />
    <NewPasswordField name="password" label="Password" />
  </LinkPage>
);

export const ResetPasswordPage = () => (
  <LinkPage
    title="Choose a new password"
    about="This signs you out everywhere else."
    verb="Set the password"
    redeem={(token, values) =>
      signIn(Reset, {
        token,
        newPassword: values.text('newPassword'),
        code: values.optional('code'),
      })
    }
  >
    <NewPasswordField name="newPassword" label="New password" autoFocus />
  </LinkPage>
);
