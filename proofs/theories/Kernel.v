(** The checker and its soundness: lib.rs. It has no limit on work, and otherwise accepts what the Rust kernel does. *)

From Pfns Require Import Ranks Derive.
From Pfns Require Conclusion.

Inductive place := AtTerm (i : id) | AtStatement | AtCircuit | AtStep (i : clause_id) | AtConclusion.

Inductive verdict := Verified | Rejected (fault : place).

Definition verify (c : certificate) : verdict :=
  let declared := count (variables (statement_of c)) in
  if (count (terms_of c) <? declared)%N then Rejected AtStatement else
  match variable_ranks c with
  | None => Rejected AtCircuit
  | Some ranks =>
      match check_terms declared ranks (terms_of c) 0%N empty with
      | inr i => Rejected (AtTerm i)
      | inl cx =>
          if negb (check_statement cx (statement_of c)) then Rejected AtStatement
          else if negb (check_circuit cx c) then Rejected AtCircuit
          else match derive_all cx (steps c) 0%N empty with
               | inr i => Rejected (AtStep i)
               | inl known => if Conclusion.check cx known c then Verified else Rejected AtConclusion
               end
      end
  end.

Theorem verify_sound : forall c, verify c = Verified -> meaning (claim_of c).
Proof.
  unfold verify. intros c. destruct (_ <? _)%N; [discriminate|].
  destruct variable_ranks as [ranks|] eqn:ranked; [|discriminate].
  destruct check_terms as [cx|] eqn:wf; [|discriminate].
  apply (check_terms_sound _ _ _ []) in wf; [|intros i t r; now rewrite get_empty].
  destruct check_statement eqn:stated; [|discriminate]. destruct check_circuit eqn:wired; [|discriminate]. cbn [negb].
  destruct derive_all as [known|] eqn:derived; [|discriminate].
  apply (derive_all_sound _ _ _ _ _ wf) in derived; [|intros i d; now rewrite get_empty].
  destruct Conclusion.check eqn:concluded; [intros _|discriminate]. eapply Conclusion.check_sound; eassumption.
Qed.
