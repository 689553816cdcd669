C     The objective of the Fortran drivers. MODE picks a misbehaviour.
      SUBROUTINE EVALF(N, X, F, INFORM)
      INTEGER N, INFORM
      DOUBLE PRECISION X(N), F
      F = SUM(X**2)
      INFORM = 0
      END

      SUBROUTINE EVALG(N, X, G, INFORM)
      INTEGER N, INFORM
      DOUBLE PRECISION X(N), G(N)
      CHARACTER*8 MODE
      COMMON /CHOICE/ MODE
      G = 2*X
      IF (X(1) .EQ. 49) WRITE (*, '(A)') 'in evalg'
      IF (X(1) .EQ. 49 .AND. MODE .EQ. 'stop') STOP
      IF (MODE .EQ. 'wrong') G(3) = 1
      INFORM = MERGE(1, 0, MODE .EQ. 'fail')
      END
