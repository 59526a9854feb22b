; The distance between two numbers; audit.smt2 is the controller.
(set-logic LIA)
(synth-fun distance ((u Int) (v Int)) Int)
(declare-var a Int)
(declare-var b Int)
(constraint (>= (distance a b) 0))
(constraint (or (= (+ a (distance a b)) b) (= (+ b (distance a b)) a)))
(check-synth)
