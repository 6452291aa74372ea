(** What data flow analysis needs of its states (Klein and Nipkow, 2.2 to 2.4).

    Two states need not have an upper bound: [join] then gives [None]. This is the paper's
    err-semilattice, and a plain semilattice is one whose [join] never does. *)

Record semilattice (A : Type) := {
  le : A -> A -> Prop;
  leb : A -> A -> bool;
  join : A -> A -> option A;

  leb_le : forall x y, leb x y = true <-> le x y;
  le_refl : forall x, le x x;
  le_trans : forall x y z, le x y -> le y z -> le x z;
  le_antisym : forall x y, le x y -> le y x -> x = y;
  join_upper : forall x y z, join x y = Some z -> le x z /\ le y z;
  join_least : forall x y u, le x u -> le y u -> exists z, join x y = Some z /\ le z u;
  (** No chain of strictly greater elements is infinite. *)
  ascending_chain_condition : well_founded (fun y x => le x y /\ x <> y);
}.

Arguments le {A}.
Arguments leb {A}.
Arguments join {A}.
Arguments leb_le {A}.
Arguments le_refl {A}.
Arguments le_trans {A}.
Arguments le_antisym {A}.
Arguments join_upper {A}.
Arguments join_least {A}.
Arguments ascending_chain_condition {A}.
