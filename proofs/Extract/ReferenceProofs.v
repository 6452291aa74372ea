(** What a verdict means. With any engine, a confirmed class file decodes to a well-typed class.
    With the usual one, every class file that decodes to a well-typed class is confirmed. *)

From Coq Require Import Bool.
From Classproof Require Import Extract.Reference Jvm.VerifierProofs.

Lemma more_severe_confirmed a b : is_confirmed (more_severe a b) = is_confirmed a && is_confirmed b.
Proof.
  unfold more_severe. destruct a as [[]|why ? ?], b as [[]|why' ? ?]; simpl;
    try destruct (is_known_difference why); try destruct (is_known_difference why'); reflexivity.
Qed.

Lemma decode_error_unconfirmed o method why :
  is_confirmed (decode_error_verdict o method why) = false.
Proof. now destruct why. Qed.

Section Class.
  Variables (H : hierarchy) (o : class_file) (cs : constants).

  Let typed (m : method_body) := well_typed H (this_class o) m.

  Lemma run_driver_sound method m d : is_confirmed (run_driver H o method m d) = true -> typed m.
  Proof.
    unfold run_driver. destruct (verify _ _ _ _) as [[]|] eqn:accepted; [intros _ | discriminate].
    eapply verify_sound, accepted.
  Qed.

  Lemma passes_by_frames_sound c : passes_by_frames H o cs c = true -> typed (code_body c).
  Proof.
    intros [_ passes]%andb_prop. destruct (declared_frames H o cs c); [|discriminate].
    destruct (verify _ _ _ _) as [[]|] eqn:accepted; [|discriminate]. eapply verify_sound, accepted.
  Qed.

  Lemma verify_code_sound e method c :
    is_confirmed (verify_code e H o cs method c) = true -> typed (code_body c).
  Proof.
    destruct e; cbn [verify_code]; [| | apply run_driver_sound | apply run_driver_sound |].
    - destruct (passes_by_frames H o cs c) eqn:passes; [|apply run_driver_sound].
      auto using passes_by_frames_sound.
    - destruct (declared_frames H o cs c);
        [apply run_driver_sound | now rewrite decode_error_unconfirmed].
    - destruct (certificate_for _ _ _); apply run_driver_sound.
  Qed.

  Lemma verify_code_complete method c :
    typed (code_body c) -> is_confirmed (verify_code FramesThenInference H o cs method c) = true.
  Proof.
    intros accepted%jvm_inference_correct. cbn [verify_code].
    destruct (passes_by_frames H o cs c); [reflexivity|]. unfold run_driver. now rewrite accepted.
  Qed.

  Lemma verify_methods_sound e infos : forall so_far method,
    is_confirmed (most_severe (verify_method e H o cs) so_far method infos) = true ->
    is_confirmed so_far = true /\
    exists codes,
      decode_each (decode_method o cs) infos = Decoded codes /\ Forall typed (bodies_of codes).
  Proof.
    induction infos as [|info rest IH]; cbn [most_severe decode_each]; intros so_far method.
    - split; [assumption|]. exists []. now split; constructor.
    - intros (here & codes & -> & others)%IH. rewrite more_severe_confirmed in here.
      apply andb_prop in here as [? here]. split; [assumption|]. unfold verify_method in here.
      destruct (decode_method o cs info) as [c|]; [|now rewrite decode_error_unconfirmed in here].
      exists (c :: codes). split; [reflexivity|].
      destruct c; [constructor|]; eauto using verify_code_sound.
  Qed.

  Lemma verify_methods_complete infos : forall so_far method codes,
    decode_each (decode_method o cs) infos = Decoded codes -> Forall typed (bodies_of codes) ->
    is_confirmed so_far = true ->
    is_confirmed (most_severe (verify_method FramesThenInference H o cs) so_far method infos) =
    true.
  Proof.
    induction infos as [|info rest IH]; cbn [most_severe decode_each]; [easy|].
    intros so_far method codes decodes. unfold verify_method.
    destruct (decode_method o cs info) as [c|]; [|discriminate].
    destruct (decode_each _ rest) as [others|]; [|discriminate]. injection decodes as <-.
    intros [here ?]%Forall_app confirmed. apply IH with others; auto.
    rewrite more_severe_confirmed, confirmed. destruct c; [|reflexivity].
    apply verify_code_complete, (Forall_inv here).
  Qed.
End Class.

Theorem verify_class_with_sound e H input :
  is_confirmed (verify_class_with e H input) = true ->
  exists c, decode_class input = Decoded c /\ well_typed_class H c.
Proof.
  unfold verify_class_with, decode_class.
  destruct (parse_class_file input) as [o|[]]; try discriminate.
  intros (_ & codes & -> & typed)%verify_methods_sound.
  eexists. split; [reflexivity|]. now rewrite Forall_forall in typed.
Qed.

Theorem verify_class_complete H input c :
  decode_class input = Decoded c -> well_typed_class H c ->
  is_confirmed (verify_class H input) = true.
Proof.
  unfold verify_class, verify_class_with, decode_class.
  destruct (parse_class_file input) as [o|]; [|discriminate].
  destruct (decode_each _ _) as [codes|] eqn:decodes; [|discriminate]. intros [= <-] typed.
  apply verify_methods_complete with codes; [assumption | now apply Forall_forall | reflexivity].
Qed.
