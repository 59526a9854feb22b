(** What Rust has built in: early return, arrays and hash sets. *)

From Coq Require Export Lia Nnat ZifyBool.
From Coq Require FMapAVL FMapFacts OrderedTypeEx.
From Pfns Require Export Certificate.

(** * Checks that may fail *)

Notation "'let?' x := e 'in' k" := (match e with Some x => k | None => None end)
  (at level 200, x pattern, e at level 200, k at level 200).
Notation "'require' b 'in' k" := (if b then k else None) (at level 200, b at level 200, k at level 200).

(** Splits the hypothesis that a chain of checks passed into one for each check. *)
Ltac passed H :=
  repeat match type of H with
  | match ?e with _ => _ end = Some _ => destruct e eqn:?; try discriminate H
  end;
  try (injection H as H).

(** Splits every true conjunction of Booleans. *)
Ltac conjuncts := repeat match goal with H : _ && _ = true |- _ => apply andb_prop in H; destruct H end.

Definition is_some {A} (o : option A) : bool := if o then true else false.

(** * Lists *)

(** The length, in constant stack. *)
Definition count {A} (l : list A) : N := fold_left (fun n _ => N.succ n) l 0%N.

Lemma count_length {A} (l : list A) : count l = N.of_nat (length l).
Proof.
  unfold count. induction l using rev_ind; [reflexivity|].
  rewrite fold_left_app, app_length, IHl. simpl. lia.
Qed.

Lemma rev'_rev {A} (l : list A) : rev' l = rev l.
Proof. symmetry. apply rev_alt. Qed.

Lemma forallb_rev {A} (f : A -> bool) l : forallb f (rev l) = forallb f l.
Proof. induction l; simpl; [|rewrite forallb_app, IHl; simpl; destruct (f a), (forallb f l)]; reflexivity. Qed.

Fixpoint try_map {A B} (f : A -> option B) (l : list A) : option (list B) :=
  match l with
  | [] => Some []
  | a :: later => let? b := f a in let? bs := try_map f later in Some (b :: bs)
  end.

Lemma try_map_sound {A B} (f : A -> option B) l :
  forall r, try_map f l = Some r -> Forall2 (fun a b => f a = Some b) l r.
Proof. induction l; simpl; intros r H; passed H; subst; auto. Qed.

(** * Arrays *)

(** A search tree keeps neighbouring positions together, and stays shallow while it is small. *)
Module Map := FMapAVL.Make OrderedTypeEx.N_as_OT.
Module MapFacts := FMapFacts.WFacts_fun OrderedTypeEx.N_as_OT Map.

Definition table := Map.t.
Definition empty {A} : table A := Map.empty A.
Definition get {A} (t : table A) (i : N) : option A := Map.find i t.
Definition set {A} (t : table A) (i : N) (a : A) : table A := Map.add i a t.

Lemma get_empty {A} i : get (@empty A) i = None.
Proof. apply MapFacts.empty_o. Qed.

Lemma get_set {A} (t : table A) i a j : get (set t i a) j = if (j =? i)%N then Some a else get t j.
Proof. destruct (N.eqb_spec j i); [apply MapFacts.add_eq_o|apply MapFacts.add_neq_o]; auto. Qed.

Global Opaque empty get set.

(** * Sets of literals *)

(** Twice the term's position, plus 1 if negated. *)
Definition code (l : lit) : N := (atom l + atom l + N.b2n (negated l))%N.

Lemma code_injective a b : code a = code b -> a = b.
Proof. destruct a as [a []], b as [b []]; unfold code; simpl; intros; f_equal; lia. Qed.

Definition lit_set := table unit.
Definition contains (s : lit_set) (l : lit) : bool := is_some (get s (code l)).
Definition insert (s : lit_set) (l : lit) : lit_set := set s (code l) tt.
Definition set_of (lits : list lit) : lit_set := fold_left insert lits empty.

Definition every (P : lit -> Prop) (s : lit_set) : Prop := forall l, contains s l = true -> P l.

Lemma every_insert (P : lit -> Prop) s l : every P s -> P l -> every P (insert s l).
Proof.
  intros old new k. unfold contains, insert. rewrite get_set.
  destruct (N.eqb_spec (code k) (code l)) as [->%code_injective|]; [auto|apply old].
Qed.

Lemma every_set_of P lits : Forall P lits -> every P (set_of lits).
Proof.
  unfold set_of. induction lits using rev_ind.
  - intros _ l. unfold contains. simpl. now rewrite get_empty.
  - intros [front last%Forall_inv]%Forall_app. rewrite fold_left_app. apply every_insert; auto.
Qed.
