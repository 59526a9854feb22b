; An odd number above every bid up to 6.
(declare-const offer Int)
(assert (forall ((bid Int)) (=> (<= 0 bid 6) (< bid offer))))
(assert (not (exists ((half Int)) (= offer (* 2 half)))))
(check-sat)
(get-value (offer))
