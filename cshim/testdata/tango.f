C     A driver for TANGO's SPG, which also prints to unit 10.
      PROGRAM DRIVER
      CHARACTER*8 MODE
      COMMON /CHOICE/ MODE
      MODE = 'print'
      OPEN (10, FILE='spg.out')
      WRITE (10, '(A)') 'opening'
      WRITE (*, '(A)') 'before'
      CALL SOLVE(1)
      WRITE (10, '(A)') 'closing'
      CLOSE (10)
      MODE = 'fail'
      CALL SOLVE(0)
      END

      SUBROUTINE SOLVE(IPRINT)
      INTEGER IPRINT, ITER, FCNT, INFO, INFORM
      DOUBLE PRECISION X(10), F, GPSUPN
      X = 60
      INFO = -1
      CALL SPG(10, X, 1D-6, 100, 200, IPRINT, F, GPSUPN, ITER, FCNT,
     +         INFO, INFORM)
      WRITE (*, '(4(A,I0))') 'inform ', INFORM, ' spginfo ', INFO,
     +      ' iter ', ITER, ' fcnt ', FCNT
      END

      INCLUDE 'routines.inc'

C     It never sets INFORM, which old drivers get away with.
      SUBROUTINE PROJ(N, X, INFORM)
      INTEGER N, INFORM
      DOUBLE PRECISION X(N)
      X = MAX(-100D0, MIN(X, 50D0))
      END
