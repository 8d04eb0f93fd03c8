C     A SERIAL SOLVER THAT KNOWS NOTHING OF FUNCENTRIC. IT SOLVES
C     -LAPLACIAN U = F BY SUCCESSIVE OVER-RELAXATION. THE EDGE OF U IS
C     THE BOUNDARY CONDITION. INFO IS 0, OR 1 IF IT DID NOT CONVERGE.
      SUBROUTINE RELAX(U, F, INFO)
      INTEGER NX, NY, INFO, I, J, ITER
      DOUBLE PRECISION H, U(NX, NY), F(NX, NY)
      DOUBLE PRECISION PI, RHO, OMEGA, D, DSUM, USUM
      COMMON /MESH/ H, NX, NY
      PI = ACOS(-1D0)
      RHO = (COS(PI/(NX - 1)) + COS(PI/(NY - 1)))/2
      OMEGA = 2/(1 + SQRT(1 - RHO*RHO))
      INFO = 0
      DO 30 ITER = 1, 100*(NX + NY)
         DSUM = 0
         USUM = 0
         DO 20 J = 2, NY - 1
            DO 10 I = 2, NX - 1
               D = (U(I+1, J) + U(I, J-1) + U(I, J+1) + H*H*F(I, J)
     &              + U(I-1, J))/4 - U(I, J)
               U(I, J) = U(I, J) + OMEGA*D
               DSUM = DSUM + ABS(D)
               USUM = USUM + ABS(U(I, J))
   10       CONTINUE
   20    CONTINUE
         IF (DSUM .LE. 1D-13*USUM) RETURN
   30 CONTINUE
      INFO = 1
      END
