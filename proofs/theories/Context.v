(** The well-formed terms of a certificate, and the clauses derived so far: context.rs.

    Inputs have rank 0, the circuit's i-th output has rank i + 1, and a gate has the greatest rank below it. *)

From Pfns Require Export Gates.

Definition clauses := table clause.

Section Checks.
  Variable cx : context.

  (** The rank of an operand, which must exist and be of its sort. *)
  Definition rank (o : value) : option N :=
    let? (t, r) := get cx (value_term o) in require sort_eq (sort_of t) (value_sort o) in Some r.

  (** [o] mentions only variables of a rank below [limit]. *)
  Definition below (o : value) (limit : N) : bool := match rank o with Some r => (r <? limit)%N | None => false end.

  (** [l] means [s] ≤ 0. *)
  Definition states (l : lit) (s : linear) : bool :=
    match inequality cx l with Some found => if linear_eq found s then true else false | None => false end.

  (** [l] is ¬(a ∧ b). *)
  Definition excludes (l a b : lit) : bool := negated l && is_term cx (atom l) (And [a; b]).

  (** y is a variable, t ranks below it, and y = t makes both literals true. Gives y's rank. *)
  Definition check_equation (e : equation) : option N :=
    let y := defined e in
    let (first, second) := literals e in
    let? (found, r) := get cx y in
    require term_eq found (Var (value_sort (definition e))) in
    require below (definition e) r in
    match definition e with
    | IntValue t =>
        let? t := linear_of cx t in
        require states first (difference (single y) t) && states second (difference t (single y)) in Some r
    | BoolValue t =>
        require excludes first (lit_of y) (neg t) && excludes second (neg (lit_of y)) t in Some r
    end.

  Fixpoint greatest_rank (os : list value) (so_far : N) : option N :=
    match os with [] => Some so_far | o :: later => let? r := rank o in greatest_rank later (N.max so_far r) end.

  (** No summand is nested, out of order or has the coefficient 0. *)
  Fixpoint normal (least : id) (l : list (id * Z)) : bool :=
    match l with
    | [] => true
    | (i, c) :: later =>
        match term_at cx i with
        | Some (Linear _) => false
        | _ => (least <=? i)%N && negb (c =? 0) && normal (N.succ i) later
        end
    end.

  Definition well_shaped (t : term) : bool :=
    match t with Div _ divisor => 0 <? divisor | Linear s | Le s => normal 0%N (summands s) | _ => true end.

  Fixpoint distinct (names : list N) (seen : table unit) : bool :=
    match names with
    | [] => true
    | first :: later => negb (is_some (get seen first)) && distinct later (set seen first tt)
    end.

  Definition check_statement (s : statement) : bool :=
    distinct (map name (variables s)) empty && below (BoolValue (assumptions s)) 1
    && is_some (rank (BoolValue (requirements s)))
    && forallb (fun o => is_some (rank (IntValue (objective_term o)))) (objectives s).

  Definition check_circuit (c : certificate) : bool :=
    below (BoolValue (realizable_of c)) 1 && forallb (fun e => is_some (check_equation e)) (circuit_of c).
End Checks.

Definition variable_rank (ranks : table N) (i : id) : N := match get ranks i with Some r => r | None => 0%N end.

(** Ranks the outputs after [last]. Each is one of the [declared] variables, and comes once. *)
Fixpoint rank_outputs (declared : N) (es : list equation) (last : N) (ranks : table N) : option (table N) :=
  match es with
  | [] => Some ranks
  | e :: later =>
      require (defined e <? declared)%N && (variable_rank ranks (defined e) =? 0)%N in
      rank_outputs declared later (N.succ last) (set ranks (defined e) (N.succ last))
  end.

Fixpoint roles_fit (ranks : table N) (i : id) (declared : list variable) : bool :=
  match declared with
  | [] => true
  | first :: later =>
      eqb (match role_of first with Input => true | _ => false end) (variable_rank ranks i =? 0)%N
      && roles_fit ranks (N.succ i) later
  end.

(** Ranks the variables. The circuit must give each output exactly once, and no input. *)
Definition variable_ranks (c : certificate) : option (table N) :=
  let declared := variables (statement_of c) in
  let? ranks := rank_outputs (count declared) (circuit_of c) 0%N empty in
  require roles_fit ranks 0%N declared in Some ranks.

(** Checks the term at [i], and gives its rank. *)
Definition check_term (declared : N) (ranks : table N) (cx : context) (i : id) (t : term) : option N :=
  require eqb (is_variable t) (i <? declared)%N && well_shaped cx t in
  if is_variable t then Some (variable_rank ranks i) else greatest_rank cx (operands t) 0%N.

(** Gives the context, or the position of the first bad term. *)
Fixpoint check_terms (declared : N) (ranks : table N) (ts : list term) (i : id) (cx : context) : context + id :=
  match ts with
  | [] => inl cx
  | t :: later =>
      match check_term declared ranks cx i t with
      | Some r => check_terms declared ranks later (N.succ i) (set cx i (t, r))
      | None => inr i
      end
  end.

(** * What the checks show *)

(** The invariant of the whole proof. *)
Definition valid (cx : context) (c : clause) : Prop := forall v, consistent cx v -> satisfied v c.
Definition all_valid (cx : context) (known : clauses) : Prop := forall i c, get known i = Some c -> valid cx c.

Definition ranked_below (cx : context) (i : id) (limit : N) : Prop :=
  exists t r, get cx i = Some (t, r) /\ (r < limit)%N.

Lemma below_sound cx o limit : below cx o limit = true -> ranked_below cx (value_term o) limit.
Proof.
  unfold below. destruct (rank cx o) eqn:H; [|discriminate]. unfold rank in H. passed H. subst.
  intros. do 2 eexists. split; [eassumption|lia].
Qed.

Lemma distinct_sound names : forall seen,
  distinct names seen = true -> NoDup names /\ forall n, In n names -> get seen n = None.
Proof.
  induction names as [|first later IH]; simpl; intros seen H; [split; [constructor|easy]|].
  apply andb_prop in H as [fresh [unique unseen]%IH]. split.
  - constructor; [|assumption]. intros again%unseen. now rewrite get_set, N.eqb_refl in again.
  - intros n [<-|H%unseen]; [now destruct (get seen first)|]. rewrite get_set in H. now destruct (n =? first)%N.
Qed.

Section Sound.
  Context {cx : context} {v : valuation} (model : consistent cx v).

  Lemma states_sound l s : states cx l s = true -> holds v l = (total v s <=? 0).
  Proof.
    unfold states. destruct (inequality cx l) eqn:found; [destruct linear_eq as [->|]|]; try discriminate.
    intros _. now apply (inequality_sound model).
  Qed.

  Lemma excludes_sound l a b : excludes cx l a b = true -> holds v l = negb (holds v a && holds v b).
  Proof.
    intros [sign found%is_term_sound]%andb_prop. rewrite (and_sound model _ _ found), sign. simpl.
    now rewrite andb_true_r, xorb_true_r.
  Qed.

  Lemma equation_literals e r : check_equation cx e = Some r -> v (defined e) = operand v (definition e) ->
    holds v (fst (literals e)) = true /\ holds v (snd (literals e)) = true.
  Proof.
    unfold check_equation. intros H solved. passed H; conjuncts; simpl in *.
    - do 2 erewrite states_sound by eassumption. totals. erewrite (linear_of_sound model) by eassumption. lia.
    - split; erewrite excludes_sound by eassumption;
        rewrite holds_neg, (holds_b2z v (lit_of _) _ solved); now destruct (holds v literal).
  Qed.
End Sound.

Lemma equation_ranks cx e r : check_equation cx e = Some r ->
  (exists s, get cx (defined e) = Some (Var s, r)) /\ ranked_below cx (value_term (definition e)) r.
Proof. unfold check_equation. intros H. passed H; subst; (split; [eauto|now apply below_sound]). Qed.
