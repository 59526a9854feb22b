; No number is at most every multiple of 3 that has a predecessor.
(declare-const least Int)
(assert (forall ((n Int)) (or (<= least (* 3 n)) (forall ((m Int)) (>= m n)))))
(check-sat)
